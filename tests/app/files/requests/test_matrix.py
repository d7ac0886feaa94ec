import pytest

from tests.support.files import UNRELATED, matrix, question, reading, refusal, workbook

JOBS = {"A": [3, 5.5], "B": [4, 1], "C": [12, 2]}
NAMED = (["Saw", "Lathe"], JOBS)
BY_PLACE = {f"J{place}": row for place, row in enumerate(JOBS.values(), 1)}
ROWS = "A,3,5.5\nB,4,1\nC,12,2\n"
PLAIN = "Job,Saw,Lathe\n" + ROWS


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "  "),
        PLAIN.replace(",", ", "),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", " ").replace(".", ","),
        PLAIN.replace("5.5", '"5,5"'),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",,\r\n") + ",,,,\n",
        PLAIN.replace("Job", "JOB ID"),
        PLAIN.replace("Job", ""),
        PLAIN.replace("Job,", ""),
        PLAIN.replace("Job", "Job \\ Machine"),
        PLAIN.replace("Job", "Tilaus"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Line 2, week 51\n\n" + PLAIN,
        "Plan for week 51,,\n" + PLAIN,
        "Plan for week 51\n" + PLAIN.replace(",", " "),
        "Week 51\n" + PLAIN.replace(",", " "),
        "Exported by,ERP\nDate,2026-03-02\nPages,1\n" + PLAIN,
        "Line,2\nWeek,51\n\n" + PLAIN,
        "# made by hand, 3 jobs\n" + PLAIN.replace("B,", "\n# Z,1,1\n// rush\nB,"),
        ",Hall 1,\n" + PLAIN,
        "Job,Durations,\n,Saw,Lathe\n" + ROWS,
        "Job,Saw,Lathe\n,min,min\n" + ROWS,
        "Job,Saw,Lathe\n,-,-\n" + ROWS,
        "Job,Saw (min),Lathe [min]\n" + ROWS,
        "Job Saw (min) Lathe (min)\n" + ROWS.replace(",", " "),
        PLAIN.replace("B,", "Job,Saw,Lathe\nB,"),
        PLAIN + "Total,19,8.5\n",
        PLAIN + "\nИтого:,19,8.5\n",
        PLAIN + ",19,8.5\n",
        PLAIN + "\nPrinted:,2026-03-02\nTimes are in minutes.\n",
        "Job,Saw,Lathe,Summe\nA,3,5.5,8.5\nB,4,1,5\nC,12,2,14\nGesamt,19,8.5,27.5\n",
        "No.,Order,Customer,Saw,Lathe,Due date\n1,A,X,3,5.5,2026-03-02\n2,B,X,4,1,\n3,C,Y,12,2,\n",
        "Saw,Lathe,Job\n3,5.5,A\n4,1,B\n12,2,C\n",
        "| Job | Saw | Lathe |\n|---|---|---|\n| A | 3 | 5.5 |\n| B | 4 | 1 |\n| C | 12 | 2 |\n",
        "Machine,A,B,C\nSaw,3,4,12\nLathe,5.5,1,2\n",
        ",A,B,C,Total\nSaw (min),3,4,12,19\nLathe (min),5.5,1,2,8.5\n",
        "Job,Machine,Time\nA,Saw,3\nA,Lathe,5.5\nB,Saw,4\nB,Lathe,1\nC,Saw,12\nC,Lathe,2\n",
        "A,Saw,3\nB,Saw,4\nC,Saw,12\nA,Lathe,5.5\nB,Lathe,1\nC,Lathe,2\n",
        "Auftrag;Maschine;Dauer\nA;Saw;3\n;Lathe;5,5\nB;Saw;4\n;Lathe;1\nC;Saw;12\n;Lathe;2\n",
        "job,step,machine,time\nA,2,Lathe,5.5\nA,1,Saw,3\nB,1,Saw,4\nB,2,Lathe,1\nC,1,Saw,12\nC,2,Lathe,2\n",
    ],
)
def test_one_shop_in_many_spellings(content):
    assert matrix(content) == NAMED


@pytest.mark.parametrize(
    "content",
    [
        "M1: 3 4 12\nM2: 5.5 1 2\n",
        "M1:3, 4, 12\nM2:5.5, 1, 2\n",
        "M1:\t3\t4\t12\nM2:\t5,5\t1\t2\n",
        "M1,3,4,12\nM2,5.5,1,2\n",
        "Times of week 51 by machine\nM1: 3 4 12\nM2: 5.5 1 2\n",
        ",J1,J2,J3\nM1,3,4,12\nM2,5.5,1,2\n",
        "J1,J2,J3\n3,4,12\n5.5,1,2\n",
        "M1,M2\n3,5.5\n4,1\n12,2\n",
        "J1: 3 5.5\nJ2: 4 1\nJ3: 12 2\n",
    ],
)
def test_labels_show_which_way_round_it_is(content):
    assert matrix(content) == (["M1", "M2"], BY_PLACE)


def test_labels_may_have_spaces_or_be_numbers():
    assert matrix("Machine 1: 3 4\nMachine 2: 5 6\n")[0] == ["Machine 1", "Machine 2"]
    assert matrix("Job,10,20\n007,3,4\n1.50,5,6\n") == (["10", "20"], {"007": [3, 4], "1.50": [5, 6]})
    assert matrix(",1,2\nA,3,4\nB,5,6\n") == (["1", "2"], {"A": [3, 4], "B": [5, 6]})
    assert matrix("Machine,101,102\n1,3,4\n2,5,6\n") == (["1", "2"], {"101": [3, 5], "102": [4, 6]})
    assert matrix("#,Saw\n#1,3\n#2,4\n") == (["Saw"], {"#1": [3], "#2": [4]})


def test_names_may_have_spaces_in_aligned_columns():
    content = "Job          Saw   Big lathe\nGear shaft     3           4\nAxle           5           6\n"
    assert matrix(content) == (["Saw", "Big lathe"], {"Gear shaft": [3, 4], "Axle": [5, 6]})
    assert matrix("Job,Ship\nOrder: 12,3\nOrder: 13,5\n") == (["Ship"], {"Order: 12": [3], "Order: 13": [5]})


def test_a_finished_schedule_is_no_matrix():
    assert question("job,machine,start,end\nA,M1,0,3\n") == "columns"


def test_ids_without_a_header_are_jobs_and_a_note_says_so():
    assert matrix(ROWS) == (["M1", "M2"], JOBS)
    assert any("layout=machines-down" in note for note in reading(ROWS).notes)


def test_a_bare_matrix_is_not_guessed():
    content = "3 5.5\n4 1\n12 2\n"
    assert question(content) == "layout"
    assert matrix(content, layout="jobs-down")[1] == BY_PLACE
    assert matrix(content, layout="machines-down")[1] == {"J1": [3, 4, 12], "J2": [5.5, 1, 2]}


@pytest.mark.parametrize("header", ["", "Tilaus,Saha,Sorvi\n"])
def test_a_column_that_may_be_ids_is_not_guessed(header):
    content = header + "1,3,5\n2,4,1\n3,9,2\n"
    assert question(content, layout="jobs-down") == "ids"
    assert matrix(content, layout="jobs-down", ids=True)[1] == {"1": [3, 5], "2": [4, 1], "3": [9, 2]}
    assert matrix(content, layout="jobs-down", ids=False)[1]["J3"] == [3, 9, 2]


def test_a_sum_with_an_unknown_label_is_not_guessed():
    content = PLAIN + "Yhteensä,19,8.5\n"
    assert question(content) == "totals"
    assert matrix(content, totals=True) == NAMED
    assert "Yhteensä" in matrix(content, totals=False)[1]


def test_a_first_row_that_may_be_a_header_is_not_guessed():
    content = "Tilaus,1,2\nA1,3,5\nA2,4,1\n"
    assert question(content) == "header"
    assert matrix(content, header=1)[0] == ["1", "2"]
    assert matrix(content, header=0)[1]["Tilaus"] == [1, 2]


def test_a_quantity_is_neither_a_machine_nor_dropped_unasked():
    content = "Job,Qty,Saw,Lathe\nA,9,3,5.5\nB,9,4,1\nC,9,12,2\n"
    assert question(content) == "ignore"
    assert matrix(content, ignore="qty") == matrix(content, ignore="2") == NAMED


def test_one_of_several_tables_is_picked():
    content = "Job,Saw,Lathe\nX,1,1\n\n" + PLAIN
    assert question(content) == "instance"
    assert matrix(content, instance="2") == NAMED


def test_jobs_that_disagree_on_the_route_need_one():
    content = "job,machine,time\nA,Lathe,5\nA,Saw,3\nB,Saw,4\nB,Lathe,1\n"
    assert question(content) == "route"
    assert matrix(content, route="Saw,Lathe") == (["Saw", "Lathe"], {"A": [3, 5], "B": [4, 1]})


def test_the_route_holds_when_the_first_job_skips_a_machine():
    content = "job,machine,time\nA,Saw,3\nA,Oven,2\nB,Saw,4\nB,Lathe,1\nB,Oven,7\n"
    assert matrix(content) == (["Saw", "Lathe", "Oven"], {"A": [3, 0, 2], "B": [4, 1, 7]})


def test_an_empty_cell_skips_or_bars_a_machine():
    content = "Job,Saw,Lathe\nA,,5\nB,4,-\n"
    assert matrix(content)[1] == {"A": [0, 5], "B": [4, 0]}
    assert matrix(content, UNRELATED)[1] == {"A": [None, 5], "B": [4, None]}


@pytest.mark.parametrize(
    "content", [PLAIN + "D,,\n", "Job,Saw,Lathe\nD,,\n" + ROWS, PLAIN + "\nD,,\nE,1,1\n"]
)
def test_a_job_with_no_durations_does_not_vanish(content):
    assert matrix(content)[1]["D"] == [0, 0]
    assert "job 'D' has no duration" in str(refusal(content, UNRELATED))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B,4,abc", "Row 3, column 3 ('Lathe'): 'abc' is not a number"),
        ("B,four,one", "Row 3, column 2 ('Saw'): 'four' is not a number"),
        ("B,NaN,1", "Row 3, column 2 ('Saw'): 'NaN' is not a number"),
        ("B,#REF!,1", "Row 3, column 2"),
        ("B,-4,1", "Row 3, column 2 ('Saw'): '-4' is negative"),
        ("B,1e999,1", "Row 3, column 2 ('Saw'): '1e999' is too large"),
        ("B,4", "Row 3, column 3 ('Lathe'): the row has 2 cells"),
        ("B,4,1,5", "Row 3, column 4: '5' is past the header"),
        ("A,4,1", "Row 3, column 1 ('Job'): the job 'A' is already in row 2"),
        (",4,1", "Row 3, column 1 ('Job'): the job has no id"),
        ('"B,4,1', "Row 3, column 1: a quote is opened"),
    ],
)
def test_an_error_names_the_row_and_column(row, words):
    assert words in str(refusal(PLAIN.replace("B,4,1", row)))


def test_a_faulty_first_row_is_not_taken_for_the_header():
    assert "Row 2, column 3" in str(refusal("job,machine,time\nA,Saw,NaN\nA,Lathe,1\n"))
    assert "Row 2, column 2" in str(refusal("Tilaus,Saha\nA,?\nB,1\nC,2\n"))


def test_two_spellings_do_not_become_two_machines():
    error = refusal("job,machine,time\nA,Saw,3\nB,SAW,4\n")
    assert "Row 3, column 2 ('machine'): 'SAW' is nearly 'Saw'" in str(error)


def test_all_faulty_cells_are_listed_at_once():
    error = refusal(workbook(Plan=[["Job", "Saw"], ["A", "?"], ["B", 3], ["C", 0]]), UNRELATED)
    assert [detail.partition(":")[0] for detail in error.details] == [
        "Sheet 'Plan', row 2, column 2 (B, 'Saw')",
        "Sheet 'Plan', row 4, column 2 (B, 'Saw')",
    ]


@pytest.mark.parametrize(
    "content",
    [
        ",Job,Saw,Lathe\n0,A,5,9\n1,B,4,7\n",
        "Lfd. Nr.;Auftrag;Saw;Lathe\n1;A;5;9\n2;B;4;7\n",
        "Order;Material;Saw;Lathe\nA;500123;5;9\nB;500124;4;7\n",
        "Job,Length [mm],Mass (kg),Saw,Lathe\nA,1200,3,5,9\nB,800,2,4,7\n",
        "Job,Saw,Lathe,,Shift length,480\nA,5,9,,,\nB,4,7,,,\n",
        "Job,Saw,Lathe,,Shift length,480\nA,5,9,,Workers,3\nB,4,7,,,\n",
    ],
)
def test_numbers_that_are_no_durations_make_no_machine(content):
    assert matrix(content) == (["Saw", "Lathe"], {"A": [5, 9], "B": [4, 7]})
    assert any(note.startswith("Left out") for note in reading(content).notes)


def test_an_empty_column_may_part_machines():
    assert matrix("Job,Old,,New\nA,5,,9\n") == (["Old", "New"], {"A": [5, 9]})


@pytest.mark.parametrize("label", ["Losgröße", "Batch size", "Кол-во", "数量"])
def test_a_lot_size_is_a_quantity(label):
    assert question(f"Job,{label},Saw\nA,10,5\nB,20,4\n") == "ignore"


def test_a_first_column_may_be_the_total():
    content = "Job,Work content,Saw,Lathe\nA,14,5,9\nB,11,4,7\nC,3,1,2\n"
    assert question(content) == "totals"
    assert matrix(content, totals=True)[0] == ["Saw", "Lathe"]


def test_the_corner_may_name_the_header_and_not_the_rows():
    expected = (["M1", "M2"], {"A": [5, 9], "B": [4, 7]})
    assert matrix("Job,A,B\nM1,5,4\nM2,9,7\n") == expected
    assert matrix("Job,Axle,Hub\nMachine 1,5,4\nMachine 2,9,7\n")[1] == {"Axle": [5, 9], "Hub": [4, 7]}
    assert matrix("Machine,1,2\nJ1,5,9\nJ2,4,7\n")[1] == {"J1": [5, 9], "J2": [4, 7]}
    assert question("Job,Axle,Hub\nM1,5,4\nM2,9,7\n") == "layout"
    assert matrix("Part,A,B\nM6,5,9\nM8,4,7\n")[1] == {"M6": [5, 9], "M8": [4, 7]}


def test_a_job_that_may_be_commented_out_is_noted():
    assert any(note.startswith("Row 3 has times") for note in reading("Job,Saw\nA,5\n#B,4\n").notes)


def test_lines_that_a_spreadsheet_left_in_one_cell():
    lines = ["Job,Saw,Lathe", "A,5,9"]
    for content in ("".join(f'"{line}"\n' for line in lines), workbook(Plan=[[line] for line in lines])):
        assert matrix(content) == (["Saw", "Lathe"], {"A": [5, 9]})


def test_an_id_that_is_wrapped_to_keep_its_zeros():
    assert matrix('Job,Saw\n="007",5\n="010",4\n')[1] == {"007": [5], "010": [4]}


@pytest.mark.parametrize(
    "content",
    [
        "Job,Saw,Lathe\nA,1,9\nB,2,7\nTotal,3,16\nMax,2,9\nLoad %,10,53\n",
        "Job,Saw,Lathe\nA,1,9\nB,2,7\n\nCapacity,480,480\n",
        "Machine,A,B\nSaw,1,2\nLathe,9,7\nDue date,40,50\nPriority,2,1\n",
        "Saw,Lathe,Job\n1,9,A\n2,7,B\n",
        "Material,Saw,Lathe\nA,1,9\nB,2,7\n",
        "Material,Order,Saw,Lathe\nSteel,A,1,9\nSteel,B,2,7\n",
    ],
)
def test_only_jobs_and_machines_are_kept(content):
    assert matrix(content) == (["Saw", "Lathe"], {"A": [1, 9], "B": [2, 7]})


def test_names_that_only_look_like_something_else():
    content = "Job,Drawing,Material handling\nMin,1,9\nMax,2,7\n"
    assert matrix(content) == (["Drawing", "Material handling"], {"Min": [1, 9], "Max": [2, 7]})
    assert matrix("Job,Customer,,10,20\nA,Acme,,5,9\n") == (["10", "20"], {"A": [5, 9]})


def test_a_row_of_quantities_is_no_machine():
    assert "Row 2" in str(refusal("Machine,A,B\nQuantity,10,20\nSaw,1,2\n"))
