"""The site, the report and the notebooks, as a reader meets them: in a real browser."""

import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from links import reached_from_the_index
from selenium import webdriver
from selenium.common import ElementNotInteractableException, StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from mpdata_replication.documents.pages.markup import NOTEBOOKS, PAGES

pytestmark = pytest.mark.slow
PATIENCE = 180  # seconds, for a kernel to start and a notebook to run on a busy machine
SITE = ["index.html", *(f"report/{title}.html" for title in PAGES)]
SITE += [f"notebooks/{name}.html" for name in NOTEBOOKS]


@pytest.fixture(scope="module")
def browser():
    # Ubuntu 24.04 lets Google Chrome have a sandbox, but not the Chromium of GitHub's runners.
    programs = [shutil.which("google-chrome") or shutil.which("chromium")]
    programs.append(shutil.which("chromedriver"))
    assert all(programs), "these tests need google-chrome or chromium, and its chromedriver"
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    flags = ["headless", "disable-gpu", "disable-background-networking", "window-size=1400,2400"]
    for flag in flags + ["no-sandbox"] * (os.geteuid() == 0):  # root can have no sandbox
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        yield driver


@pytest.fixture(scope="module")
def built(results):
    """The whole default build, and what making its report printed without Snakemake's records."""
    command = [sys.executable, "-m", "mpdata_pricing", "reproduce", results.folder.parent]
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
    shutil.rmtree(results.folder.parent / ".snakemake")
    report = [*command, "--report", "results/report.html"]
    return results.folder, subprocess.check_output(report, stderr=subprocess.STDOUT, text=True)


def until(browser, condition):
    not_yet = [StaleElementReferenceException, ElementNotInteractableException]
    wait = WebDriverWait(browser, PATIENCE, ignored_exceptions=not_yet)
    return wait.until(lambda _: condition())


def text_of(browser):
    return browser.find_element(By.TAG_NAME, "body").text


def test_a_report_from_copied_results_says_so_once(built):
    assert built[1].count("Missing metadata") == 1


def open_in_the_report(browser, folder, search, tag):
    """Search Snakemake's report, open the first result, and return the element that shows it."""
    browser.get((folder / "report.html").as_uri())
    until(browser, lambda: "index.html" in text_of(browser))
    browser.find_element(By.CSS_SELECTOR, "input").send_keys(search, Keys.ENTER)

    def open_the_first_result():
        # By the keyboard, since a click can miss while the table is still being laid out.
        browser.find_element(By.CSS_SELECTOR, "tbody tr a").send_keys(Keys.ENTER)
        return browser.find_element(By.CSS_SELECTOR, tag)

    return until(browser, open_the_first_result)


def test_the_report_shows_a_page_with_its_pictures(browser, built):
    browser.switch_to.frame(open_in_the_report(browser, built[0], "Fig. 2", "iframe"))
    until(browser, lambda: "The run of each point" in text_of(browser))
    assert browser.find_element(By.TAG_NAME, "img").get_property("naturalWidth") > 0
    assert not browser.find_element(By.TAG_NAME, "nav").is_displayed()


def test_the_report_leaves_room_for_a_figure_of_ours(browser, built):
    picture = open_in_the_report(browser, built[0], "variations.png", "img[src^='data:image/png']")
    assert picture.size["width"] > 600


@pytest.fixture(params=[1280, 390])
def width(request, browser):
    """Give the browser a laptop's screen, and then a phone's."""
    screen = {"width": request.param, "height": 800, "deviceScaleFactor": 1}
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", screen | {"mobile": request.param < 600}
    )
    yield request.param
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


# Faults of an element `it`, in JavaScript.
TOO_SMALL = "parseFloat(getComputedStyle(it).fontSize) < 10"
SPILLS = "it.clientWidth && it.scrollWidth > it.clientWidth + 1"


@pytest.mark.parametrize("page", SITE)
def test_a_page_fits_the_screen_and_can_be_read(browser, built, width, page):
    browser.get((built[0] / page).as_uri())
    browser.execute_script("document.querySelectorAll('details').forEach(it => it.open = true)")
    # A phone would shrink a page that is wider than its screen, and the text with it.
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    for fault in (TOO_SMALL, SPILLS):
        found = f"[...document.querySelectorAll('p, li, td, h1, h2')].filter(it => {fault})"
        assert browser.execute_script(f"return {found}.map(it => it.textContent)") == []
    for picture in browser.find_elements(By.TAG_NAME, "img"):
        assert picture.get_property("naturalWidth") > 0
        assert picture.size["width"] <= width
        assert len(picture.get_attribute("alt").split()) > 3
    assert not re.search(r"Run All|Pick any|never saw|unseen", text_of(browser))


def test_every_link_leads_to_a_result_and_the_index_leads_to_every_page(built):
    assert reached_from_the_index(built[0]) >= {*SITE, "paper.pdf", "errors/fig2.csv"}


def test_a_referee_clicks_from_the_findings_to_a_verdict_s_evidence(browser, built, width):
    browser.get((built[0] / "index.html").as_uri())
    assert "59 of 60" in text_of(browser)
    browser.find_element(By.PARTIAL_LINK_TEXT, "second order in time").click()
    heading = browser.find_element(By.CSS_SELECTOR, ":target")
    heading.find_element(By.XPATH, "following::a[contains(@href, 'time_order.png')]").click()
    assert browser.current_url == (built[0] / "figures/time_order.png").as_uri()


@contextmanager
def jupyterlab(results, home):
    """The address of `mpdata-pricing notebooks`, with none of the user's settings."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "mpdata_pricing", "notebooks", results, "--no-browser"]
    command += ["--allow-root", "--ip=127.0.0.1", f"--port={port}", "--IdentityProvider.token=test"]
    command += [
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
    ]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = os.environ | dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"), str(home))
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
    try:
        WebDriverWait(None, PATIENCE).until(lambda _: "is running" in (home / "log").read_text())
        yield f"http://127.0.0.1:{port}/lab/tree"
    finally:
        server.terminate()
        server.wait()


def test_a_point_of_fig_2_leads_to_its_run_in_jupyterlab(browser, built, tmp_path):
    with jupyterlab(built[0], tmp_path) as address:
        browser.get(f"{address}/convergence.ipynb?token=test")
        until(browser, lambda: "| Idle" in text_of(browser))
        browser.execute_script("window.jupyterapp.commands.execute('notebook:run-all-cells')")

        def choose_a_point():
            # This is tried again until it holds, since the first choice refills the second menu.
            menus = browser.find_elements(By.CSS_SELECTOR, ".widget-dropdown select")
            for menu, choice in zip(menus, ("MPDATA, λ² = 8", "log₂ C = −6.50"), strict=False):
                Select(menu).select_by_visible_text(choice)
            return 'run("fig2", "mpdata_C0.0110485_L8")' in browser.page_source

        until(browser, choose_a_point)
        assert not browser.find_elements(By.CSS_SELECTOR, "[data-mime-type$='.stderr']")
