"""The boxes of the law editor, and changes that arrive together."""

from dataclasses import replace

from ruin_core import Classical, Empirical, Hyperexponential, Scenario, Uniform
from tests.site.driving import checked, open_page, workspace

INSURER = Classical(premium_rate=26, claim_rate=10, claim_size=Uniform(1, 3))


def typed(law, **texts):
    app = open_page("claims", Scenario(replace(INSURER, claim_size=law), 12), {"fold_claims": True})
    for key, text in texts.items():
        app.text_input(key=key).set_value(text)
    app.session_state["fold_claims"] = True
    return checked(app.run())


def test_two_parameters_that_arrive_together_both_hold():
    app = typed(Uniform(1, 3), size_low="1,5", size_high="2k")
    assert workspace(app).insurer.claim_size == Uniform(1.5, 2000)


def test_the_parts_of_a_mixture():
    app = typed(Hyperexponential((0.5, 0.5), (1, 3)), size_parts="80%: 1 500; 0,2: 12k")
    assert workspace(app).insurer.claim_size == Hyperexponential((0.8, 0.2), (1500, 12_000))
    assert app.text_input(key="size_parts").value == "0.8: 1,500; 0.2: 12,000"


def test_an_unclear_list_changes_nothing_until_it_is_answered():
    law = Empirical((40, 50))
    app = typed(law, size_values="1.500; 2.500")
    assert workspace(app).insurer.claim_size == law
    next(button for button in app.button if button.label == "1 500; 2 500").click().run()
    assert workspace(app).insurer.claim_size == Empirical((1500, 2500))
