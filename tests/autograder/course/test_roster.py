import io

import openpyxl
import pytest

from autograder.course.errors import CourseError
from autograder.course.roster.person import read_people
from autograder.course.roster.sheets import read_sheet

CLEAN = """\
id,first_name,last_name,email
00123,José,Müller,jm@example.edu
zoe,Zoë,O'Neil,z@example.edu
"""
EXPECTED = [
    ("00123", "José", "Müller", "jm@example.edu"),
    ("zoe", "Zoë", "O'Neil", "z@example.edu"),
]


def read(tmp_path, content, **options):
    path = tmp_path / "roster.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    sheet, note = read_sheet(path, **options)
    return sheet, [person for person in read_people(sheet, path.name) if person], note


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the class"])
    sheet = book.create_sheet()
    for row in [["ME 315, spring"], [], ["ID", "First Name", "Last Name", "E-mail"]]:
        sheet.append(row)
    sheet.append([123, *EXPECTED[0][1:]])
    sheet.cell(sheet.max_row, 1).number_format = "00000"
    sheet.append(EXPECTED[1])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252")},
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "title and gaps": "Heat, spring 2027,,\n\n" + CLEAN.replace("\n", "\n,,,\n") + "Total: 2\n",
    "capitals": CLEAN.replace("id,first_name,last_name,email", " ID ,First Name,SURNAME,E-Mail"),
    "spare columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "zeros kept by a formula": CLEAN.replace("00123", '"=""00123"""'),
    "saved twice": CLEAN.encode().decode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "header and row repeated": CLEAN + CLEAN,
    "xlsx": workbook(),
}


@pytest.mark.parametrize("form", SAVED)
def test_however_it_is_saved_a_roster_gives_the_same_people(tmp_path, form):
    _, people, _ = read(tmp_path, SAVED[form])
    found = [(p.id, p.first_name, p.last_name, p.email) for p in people]
    assert list(dict.fromkeys(found)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "page"),
    [("Иванова", "cp1251"), ("Łukasz", "cp1250"), ("张伟", "gbk"), ("山田", "cp932")],
)
def test_a_code_page_is_told_by_known_names_or_asked_for(tmp_path, name, page):
    content = f"id,last_name\ns1,{name}\n".encode(page)
    with pytest.raises(CourseError, match=r"line 2.*code page.*--encoding"):
        read(tmp_path, content)
    assert read(tmp_path, content, encoding=page)[1][0].last_name == name
    _, people, note = read(tmp_path, content, hints=[f"{name}_1_assignsubmission_file/a.ipynb"])
    assert people[0].last_name == name
    assert name in note


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "no header row"),
        ("id,name\n", "no students"),
        ("id,name\n1.23457E+11,Ana Rivera\n", "line 2: a spreadsheet has rounded"),
        ("id,name\nana,Ana Rivera\nANA,Ana Ruiz\n", "line 3: id ANA is also on line 2"),
        ("id,name\n../up,Ana Rivera\n", "cannot name a folder"),
        ("id,name\n=1+1,Ana Rivera\n", "cannot name a folder"),
        ("id,name\n,Ana Rivera\n", "line 2: Ana Rivera has no id"),
        ("id,name\nana,Rivera, Ana\n", "line 2, has more cells"),
        ('id,name\nana,"Ana Rivera\nbo,Bo Li\n', "quote that is not closed"),
        ("id,name,ID\nana,Ana,7\n", "two columns called id"),
        (b"\xd0\xcf\x11\xe0....", "Save the class list as .xlsx"),
        (b"PK\x03\x04 cut", "cannot be read as an Excel workbook"),
    ],
)
def test_a_fault_is_named(tmp_path, content, cause):
    with pytest.raises(CourseError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize("title", ["UID", "SID", "Roll No.", "Matric No", "Registration Number"])
@pytest.mark.parametrize("given", ["Forenames", "Given Names"])
def test_the_titles_that_universities_use(tmp_path, title, given):
    sheet, people, _ = read(tmp_path, f"{title},Surname,{given},Year\n0071,Lee,Ann Marie,2\n")
    assert [(p.number, p.first_name, p.last_name) for p in people] == [("0071", "Ann Marie", "Lee")]
    assert sheet.reading() == (
        f"Read '{title}' as the student number, 'Surname' as the last name, '{given}' as the "
        "first name. Not used: 'Year'."
    )


def test_any_column_can_be_named_as_the_id(tmp_path):
    content = "ID,Kennung,Name\n1,k77,Ann Lee\n"
    assert read(tmp_path, content, id_column="kennung")[1][0].id == "k77"
    with pytest.raises(CourseError, match="--id-column"):
        read(tmp_path, "Kennung,Name\nk77,Ann Lee\n")


def test_canvas_rows_that_are_not_students_are_passed_over(tmp_path):
    sheet, people, _ = read(
        tmp_path,
        "Student,ID,SIS User ID,SIS Login ID,Section,HW (7),Current Score\n"
        ",,,,,Manual Posting,\n    Points Possible,,,,,10.00,(read only)\n"
        '"de la Cruz, Ana",340934,00777,acruz,A,,\n"Student, Test",9,,ab12,A,,\n',
    )
    assert sheet.lms == "canvas"
    assert [(p.name, p.lms_user_id, p.number, p.username) for p in people] == [
        ("Ana de la Cruz", "340934", "00777", "acruz")
    ]


def test_a_translated_moodle_worksheet_is_read_by_its_values(tmp_path):
    sheet, people, _ = read(
        tmp_path,
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert "
        "werden,Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Feedback als Kommentar\n"
        'Teilnehmer/in41,Jörg Weiß,jw@example.edu,Abgegeben,,"20,00",Ja,-,-,\n'
        'Teilnehmer/in42,Ana Ruiz,ar@example.edu,Abgegeben,"7,50","20,00",Ja,-,-,\n',
    )
    assert (sheet.lms, sheet.header[sheet.columns["grade"]]) == ("moodle", "Bewertung")
    assert [(p.id, p.participant, p.name) for p in people] == [
        ("", "41", "Jörg Weiß"),
        ("", "42", "Ana Ruiz"),
    ]
