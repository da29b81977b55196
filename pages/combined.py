from pages.views.method import method_page

method_page(
    "combined",
    caveat="This is Brassline's own estimator, not a published method. Its interval is calibrated "
    "on simulated errors, and real data can be worse: Murray and colleagues (2010) found an "
    "uncertainty of about ± a quarter for methods of this kind.",
)
