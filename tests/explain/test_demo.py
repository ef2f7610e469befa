import demo


def test_the_demo_proves_an_assignment_a_packing_and_a_location_model(tmp_path, capsys):
    demo.main(str(tmp_path), "0")
    reports, summary = capsys.readouterr().out.split("== Summary")
    ours = [line.split() for line in summary.splitlines() if "exactlift" in line]
    assert [line[:3] for line in ours] == [[name, "exactlift", "optimal"] for name in demo.MODELS]
    assert [int(line[3]) for line in ours[:2]] == [6322, 43]
    assert reports.count("proved by  search") == summary.count("HiGHS alone") == 3
    assert "agent_4 " in reports
