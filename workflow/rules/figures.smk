# results/data/NAME.csv → figures/NAME.svg, .pdf and .png, for each figure in handbook/catalogue.py
# One job draws a family of figures, because starting matplotlib costs more than a figure does.
FIGURES = images(*(figure.name for figure in CATALOGUE))
FAMILIES = dict.fromkeys(figure.family for figure in CATALOGUE)

# Each family has two rules, with these formats and priorities. The report needs only the SVGs,
# which are drawn beside the claims and the chapters. The rest use the core that it leaves idle.
DRAWING_RULES = {"draw": ((".svg",), -1), "export": ((".pdf", ".png"), -2)}

for family in FAMILIES:
    headings = {figure.name: figure.heading for figure in CATALOGUE if figure.family == family}
    names = list(headings)

    for verb, (suffixes, urgency) in DRAWING_RULES.items():

        rule:
            name:
                f"{verb}_{family}"
            input:
                data(*names),
            output:
                [path for path in images(*names) if path.endswith(suffixes)],
            params:
                step=step("drawing", family=family, headings=headings),
            log:
                f".foar/logs/{verb}_{family}.log",
            priority: urgency
            resources:
                **on_a_cluster(),
            shell:
                RUN
