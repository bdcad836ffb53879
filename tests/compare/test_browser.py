"""The report of 8 solvers on 2,000 instances, in Chromium. `make browser` runs this.

Set SCREENSHOTS to a folder, and pictures of the page are kept there.
"""

import os
import shutil

import pytest

import ealb
from benchmarks.reporting import SOLVERS, store_made_up_study

pytestmark = pytest.mark.browser

SHOWN_ROWS = "#instances tbody tr:not([hidden])"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("there is no Chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    """The page's address, and the study."""
    folder = tmp_path_factory.mktemp("browser")
    store_made_up_study(folder, 2000)
    return (folder / "report.html").as_uri(), ealb.report(folder)


@pytest.fixture
def page(browser, report, request):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.set_default_timeout(120_000)
    errors, requested = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda sent: requested.append(sent.url))
    page.goto(report[0])
    yield page
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{request.node.name}.png")
    page.close()
    assert (errors, [url for url in requested if not url.startswith("data:")]) == ([], [report[0]])


def names(page):
    return page.locator(f"{SHOWN_ROWS} > td:first-child").all_text_contents()


def test_the_first_screen_has_the_conclusion_and_every_solver(page, report):
    wrong = len(report[1].disagreements)
    assert page.locator("h1").inner_text().startswith(f"Wrong answers on {wrong} of 2000 instances")
    last = page.locator("#solvers + div tbody tr").nth(len(SOLVERS) - 1).bounding_box()
    assert last["y"] + last["height"] <= 800
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_no_table_is_cut_off_at_the_side_and_the_headings_stay_in_view(page):
    overflowing = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"
    assert page.locator("html, .scrolls").evaluate_all(overflowing) == 0
    page.locator(SHOWN_ROWS).last.scroll_into_view_if_needed()
    last = page.locator("#instances th").last
    box = last.bounding_box()
    assert (last.inner_text(), 0 <= box["y"] < 800) == ("printed (published)", True)


def test_on_a_phone_only_the_tables_scroll_sideways(page):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_filter_searches_every_row_and_its_parts_combine(page, report):
    assert len(names(page)) == 200
    page.get_by_label("Filter").fill("N200-1999 agree")
    assert names(page) == ["n200-1999"]
    page.get_by_label("Filter").fill("")
    wrong = [row.subject for row in report[1].disagreements]
    page.get_by_label("Show").select_option(label=f"disagree ({len(wrong)})")
    assert names(page) == [subject.name for subject in wrong]
    page.get_by_label("By operations").select_option(label="20 (500)")
    assert names(page) == [subject.name for subject in wrong if subject.operations == 20] != []
    page.get_by_label("Show").select_option(label="all")
    page.get_by_role("button", name="Show them all").click()
    assert (len(names(page)), page.locator("output").inner_text()) == (500, "500 of 2000 instances")


def test_a_solvers_column_sorts_every_row_by_the_time_of_its_proof(page, report):
    comparison = report[1]
    seconds = {r.subject.name: comparison.proof_seconds(r.runs["mip"]) for r in comparison.rows}
    heading = page.locator("#instances").get_by_role("button", name="mip")
    heading.click()
    assert [seconds[name] for name in names(page)] == sorted(seconds.values())[:200]
    heading.click()
    assert {seconds[name] for name in names(page)} == {float("inf")}
