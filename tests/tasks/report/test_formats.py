from tasks.report.formats import Formats


def test_money_keeps_its_hundredths_in_both_languages():
    assert Formats("en").fixed(1250.5, 2) == "1,250.50"
    assert Formats("vi").fixed(1250.5, 2) == "1.250,50"
    assert Formats("vi").fixed(1250, 0) == "1.250"


def test_nearly_full_never_reads_as_full():
    assert [Formats("en").percent(share) for share in (0.5, 0.999, 1, None)] == ["50%", "99%", "100%", "–"]
    assert Formats("vi").percent(0.99999, 1) == "99,9%"
