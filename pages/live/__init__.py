"""The live chart: one component that draws, drags and exports every figure."""
