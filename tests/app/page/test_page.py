"""The page and Swagger UI in headless Chromium."""

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def drop(page, content):
    script = """(text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "plant.csv"));
        document.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
    }"""
    page.evaluate(script, content)


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def test_each_example_is_read_solved_and_drawn(service, page):
    page.goto(service.url)
    for example, jobs, mark in (
        ("Shaft line", 12, "critical-path"),
        ("Moulding shop", 16, "downtime"),
        ("Coating booth", 10, "deadline"),
    ):
        press(page, example)
        expect(page.locator("#notes")).to_contain_text(f"Read {jobs} jobs")
        press(page, "Solve")
        expect(page.locator(f"#chart .{mark}").first).to_be_visible()
        expect(page.locator("#status")).to_contain_text("Optimal")
    assert downloaded(page, "Download Excel").startswith(b"PK")
    assert b"Total earliness" in downloaded(page, "Report")


def test_a_question_is_answered_and_ids_stay_text(service, page):
    page.goto(service.url)
    drop(page, "Job;Saw;Lathe\n<img src=x onerror=fail()>;4;1,500\nB;1;4\n")
    press(page, "comma")
    expect(page.locator("#preview tr").nth(1)).to_have_text("<img src=x onerror=fail()>41.5")
    page.get_by_label("Compare with the order").check()
    press(page, "Solve")
    expect(page.locator("#remarks")).to_contain_text("Move ")
    expect(page.locator("#chart")).to_contain_text("<img src=x")
    assert page.locator("main img").count() == 0


def test_a_search_is_watched_found_again_and_stopped(service, page):
    page.goto(service.url)
    press(page, "60 random jobs on 30 machines")
    page.locator("#time-limit").fill("200")
    press(page, "Solve")
    expect(page.locator("#figures")).to_contain_text("Lower bound")
    page.reload()
    expect(page.locator("#plot polyline")).to_have_count(2)
    press(page, "Stop and keep the best")
    expect(page.locator("#status")).to_contain_text("Stopped.")
    expect(page.locator("#chart svg")).to_be_visible()


def test_the_page_works_with_an_api_key(guarded, page):
    page.goto(guarded.url)
    page.set_input_files("#file", {"name": "a.csv", "mimeType": "text/csv", "buffer": b"Job,Saw\nA,1\n"})
    expect(page.locator("#read-error")).to_contain_text("needs an API key")
    page.get_by_label("API key").fill("first-secret-key")
    page.keyboard.press("Enter")
    press(page, "Solve")
    expect(page.locator("#chart svg")).to_be_visible()
    assert b"A,Saw,0,1" in downloaded(page, "CSV")


def test_swagger_ui_runs_its_example(service, page):
    page.goto(f"{service.url}/docs")
    operation = page.locator("[id$=submit_flow_shop]")
    operation.get_by_text("Start a run").click()
    operation.get_by_placeholder("Prefer").fill("wait=60")
    press(page, "Execute")
    expect(operation.locator(".live-responses-table")).to_contain_text('"succeeded"')
