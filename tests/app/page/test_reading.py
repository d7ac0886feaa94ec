"""The page's reading of files, in headless Chromium."""

from playwright.sync_api import expect

from benchmarks.deployment import ROOT
from tests.support.files import routes


def give(page, **texts):
    files = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in texts.items()
    ]
    page.set_input_files("#file", files)


def test_the_page_works_out_the_problem_and_says_so(service, page):
    page.goto(service.url)
    page.set_input_files("#file", ROOT / "examples/unrelated-machines.xlsx")
    expect(page.locator("#verdict")).to_contain_text(
        "Read as unrelated machines, because it has a table of downtime."
    )
    page.get_by_role("radio", name="Flow shop").check()
    page.get_by_role("button", name="Read it as unrelated machines").click()
    expect(page.locator("#notes")).to_contain_text("5 downtime periods")
    for example, read in (("Pump works", "Read 12 jobs"), ("Joinery", "Read 7 jobs")):
        page.get_by_role("button", name=example).click()
        expect(page.locator("#notes")).to_contain_text(read)
        expect(page.locator("#verdict")).to_contain_text("Read as a plant")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download a workbook").click()
    assert len(routes(download.value.path().read_bytes())) == 3


def test_a_columns_role_is_chosen_over_it(service, page):
    page.goto(service.url)
    orders = "Order,Product,Qty,<b>x</b>\n<img src=x>,Hub,3,40\n"
    give(page, orders=orders, routings="Product,Step,Machine,Time\nHub,10,Saw,2\n")
    expect(page.locator("#read-error")).to_contain_text("may be the time for one piece")
    page.get_by_label("Role of Time").select_option("piece_time")
    expect(page.locator("#read-error")).to_contain_text("('<b>x</b>') of file 'orders.csv' holds numbers")
    page.get_by_label("Role of <b>x</b>").select_option("due")
    expect(page.locator("#preview tr").nth(1)).to_have_text("<img src=x>40Saw 6")
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.locator("#status")).to_contain_text("Optimal")
    assert page.locator("#reading img, #tables b").count() == 0


def test_one_round_of_answers_gives_a_profile_for_the_next_file(service, page):
    page.goto(service.url)
    text = "Order,Quantity,Priority,Step,Machine,Time\nA,5,1,1,Saw,4\nB,2,2,1,Saw,3\n"
    give(page, monday=text)
    page.get_by_text("Answer all 2 questions at once").click()
    page.get_by_label("may be the time for one piece").select_option("Time:piece_time")
    page.get_by_role("button", name="Use these answers").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the profile").click()
    texts = {
        "tuesday.csv": text.replace("A,5", "A,7").encode(),
        "profile.json": download.value.path().read_bytes(),
    }
    page.set_input_files(
        "#file", [{"name": name, "mimeType": "text/plain", "buffer": one} for name, one in texts.items()]
    )
    expect(page.locator("#preview")).to_contain_text("Saw 28")
