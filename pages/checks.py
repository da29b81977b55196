import pandas as pd
import streamlit as st

from pages.figures import checks as figures
from pages.live.component import show_chart
from pages.live.specs import Subject, figure_spec
from pages.shared.frame import begin, offer_examples, require_data
from pages.shared.text import say, show_table

from methods import checks
from methods.prepare import UnsuitableData, prepare

workspace = require_data(begin("Data checks", "Look at the counts before any method.")[0])
population, subject = workspace.population, workspace.subject
try:
    if not population.censuses:
        raise UnsuitableData(population.problem or "The checks need a census by age.")
    data = prepare(population, {})
    pair = checks.sex_pair(population, workspace.everyone) or ()
    sexes = [prepare(one, {}) for one in pair]
    rates = checks.death_rates(data) if population.deaths else None
except UnsuitableData as reason:
    offer_examples(str(reason), lambda example: example.censuses)
    st.stop()

names = checks.census_names(population)
if sexes:
    sides = {"Males": sexes[0].censuses[-1], "Females": sexes[1].censuses[-1]}
    title = f"Population pyramid: {names[-1].lower()}"
else:
    sides, title = dict(zip(names, data.censuses, strict=True)), "Population pyramid"
both = Subject(
    f"{subject.name} (with the other sex)" if sexes and population in pair else subject.name,
    subject.source,
)
reading = checks.pyramid_reading(list(sides.values()) if sexes else data.censuses[-1:])
charts = [(figures.pyramid(title, sides, reading), both)]
charts.append(
    (
        figures.by_age(
            "Age ratios", checks.age_ratios(data, names), "Group ÷ its neighbours × 100", 100
        ),
        subject,
    )
)
if sexes:
    ratios = checks.sex_ratios(sexes[0], sexes[1], names)
    charts.append((figures.by_age("Sex ratios", ratios, "Males per 100 females", 100), both))
if len(names) == 2:
    charts.append(
        (
            figures.by_age(
                "Cohort survival", checks.cohort_survival(data), "Cohort at census 2 ÷ census 1", 1
            ),
            subject,
        )
    )
if rates:
    charts.append(
        (figures.by_age("Registered death rates", rates, "Death rate (log scale)", None), subject)
    )

for start in range(0, len(charts), 2):
    for column, (figure, whose) in zip(
        st.columns(2, gap="medium"), charts[start : start + 2], strict=False
    ):
        with column.container(gap="xxsmall"):
            st.header(figure.title, anchor=False)
            say(figure.caption)
            show_chart(figure_spec(figure, whose), f"check-{figure.title.partition(':')[0]}")

st.header("Indices", anchor=False)
rows = []
for number, (name, census) in enumerate(zip(names, population.censuses, strict=True)):
    indices = [checks.whipple(census), checks.myers(census)]
    indices += [checks.un_accuracy(*(sex.censuses[number] for sex in sexes))] if sexes else []
    rows += [(name, index.name, f"{index.value:.1f}", index.reading) for index in indices if index]
if rows:
    show_table(pd.DataFrame(rows, columns=["Census", "Index", "Value", "Reading"]), "Indices")
say(
    "Whipple's and Myers' indices need single ages. Sex ratios and the UN index need both sexes.",
    "muted",
)
