"""The ways to start a company, beside the page's main chart."""

from dataclasses import replace

from ruin_core.scenario import AnyScenario
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.models.specs import TITLES
from ruinboard.site import inputs, layout
from ruinboard.site.company import editing, report_form
from ruinboard.site.session import state


def show() -> None:
    workspace = state.workspace()
    is_own = workspace.company is not None and workspace.base.name not in COMPANIES
    inputs.button(
        "Enter another company" if is_own else "Start from your filing",
        key="enter_company",
        on_click=report_form.start,
        icon=":material/edit_note:",
        type="secondary" if is_own else "primary",
    )
    if workspace.company is None:
        layout.note(
            "A minute with your Solvency II templates, or five with the annual report. "
            "Until then, this is the sidebar’s insurer with bad years added."
        )
    else:
        layout.note("Or change this one below, under “Your figures”.")
    starts: dict[str, AnyScenario] = dict(COMPANIES)
    if workspace.company and not workspace.uses_company:
        starts["The sidebar’s insurer"] = replace(workspace, company=None).company_scenario()
    inputs.menu("Start from an example", starts, key="example", on_change=state.load)
    if not workspace.uses_company:
        label = "Use it on the Board pages" if workspace.company else "Start from the sidebar’s insurer"
        inputs.button(label, key="use_company", on_click=editing.change)
        layout.note(f"The other Board pages still use the model “{TITLES[workspace.board_model]}”.")
