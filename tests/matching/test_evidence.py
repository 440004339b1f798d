from imports.staging.doubts import doubt_in
from matching.engine.evidence import Graded, Verdict


def test_of_two_contradictions_the_sentence_quotes_the_one_that_it_names():
    grades = (
        Graded("title", "same", 500),
        Graded("oclc-number", "different", -100, True, "1355112899", "1356276926"),
        Graded("document-number", "different", -400, True, "M 81", "M 81/HMONG"),
    )
    verdict = Verdict(1, "", 0, 0, grades=grades, identity="title")
    assert verdict.sentence().endswith(
        "its document number differs: ours has “M 81/HMONG” and this one “M 81”."
    )
    assert doubt_in(verdict) == "document-number"
