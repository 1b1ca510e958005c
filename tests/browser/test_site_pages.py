"""The built site in Chromium, opened from disk and offline, as a reader opens it."""

import json
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

from ecoepi.publishing.pdf import PAPER
from ecoepi.publishing.project import Project

PROJECT = Project(Path(__file__).resolve().parents[2])
NAMES = [page.relative_to(PROJECT.book).with_suffix("").as_posix() for page in PROJECT.pages()]
PHONE = {"width": 390, "height": 844}
HEAVIEST = 2_000_000
# A page would be laid out anew as each part, script and font arrives. We measure only the last.
HIDE_WHILE_LOADING = """if (location.search === "?hidden") {
  document.adoptedStyleSheets = [new CSSStyleSheet()];
  document.adoptedStyleSheets[0].replaceSync("body { display: none !important }");
}"""
UNFOLD_AND_SHOW = """async () => {
  document.querySelectorAll("article details").forEach(details => details.open = true);
  const needed = (font) => font.family.includes("Source") ||
    (font.family.includes("Math") && document.querySelector("math"));
  await Promise.all([...document.fonts].filter(needed).map(font => font.load()));
  document.adoptedStyleSheets = [];
}"""
FAULTS = r"""() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, script, style").forEach(e => e.remove());
  const edge = document.documentElement.clientWidth + 1;
  const scrolls = (e) => e.tagName !== "ARTICLE" &&
    (/auto|scroll/.test(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
  const outside = (e) => e.getBoundingClientRect().right > edge && !scrolls(e.parentElement);
  return {
    "bad mathematics": all("merror").map(e => e.textContent),
    "raw mathematics": article.textContent.match(/\\[(\[]|\\[a-z]{3,}|\$[^$\n]+\$/g) ?? [],
    "no alt text": all("article img").filter(e => !e.alt || /\.png$/.test(e.alt)).map(e => e.src),
    "broken images": all("img").filter(e => !e.naturalWidth).map(e => e.src),
    "split code words": all("article table code .pre")
      .filter(e => e.getClientRects().length > 1).map(e => e.textContent),
    "no mathematics font": all("article math").slice(0, 1).filter(e => ![...document.fonts]
      .some(font => font.family.includes("Math") && font.status === "loaded" &&
        getComputedStyle(e).fontFamily.includes(font.family))).map(() => true),
    "scrolls sideways": document.documentElement.scrollWidth > edge ? [true] : [],
    "cut off": all("article :is(math, table, img, pre, a, input, select)")
      .filter(outside).map(e => e.textContent.slice(0, 60)),
  };
}"""
PRINT_FAULTS = """() => {
  const shown = (selector) => [...document.querySelectorAll(`article :is(${selector})`)]
    .filter(e => e.checkVisibility());
  const edge = document.querySelector("article").getBoundingClientRect().right + 2;
  const words = (e) => e.textContent.slice(0, 60);
  return {
    "clipped": shown("math, table, img, svg, pre")
      .filter(e => e.getBoundingClientRect().right > edge).map(words),
    "scrolls": shown("div, p, pre, .wide").filter(e => e.scrollWidth > e.clientWidth + 2 &&
      getComputedStyle(e).overflowX !== "visible").map(words),
    "too small to read": shown("math, table").filter(e => e.currentCSSZoom < 0.55).map(words),
    "controls": shown("input[type=range], button:not(.copybtn)").map(e => e.outerHTML),
    "no figure": shown(".ee-explorer, .ee-sliders")
      .filter(e => !e.querySelector("svg path")).map(words),
  };
}"""
expect.set_options(timeout=60_000)


def visit(tab, site, name, ending=""):
    tab.goto((site / f"{name}.html").as_uri() + ending)
    tab.evaluate("document.fonts.ready.then(() => null)")


def next_frame(tab):
    tab.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")


def put_on_paper(tab):
    """Hidden meanwhile, or the page would be laid out after each step, and not only the last."""
    tab.evaluate("document.body.style.contentVisibility = 'hidden'")
    tab.set_viewport_size(PAPER)
    tab.emulate_media(media="print")
    tab.evaluate(
        "document.body.style.contentVisibility = ''; dispatchEvent(new Event('beforeprint'))"
    )
    next_frame(tab)


def claims(site):
    return json.loads((site / "claims.json").read_bytes())["claims"]


def assert_a_slider_redraws_the_explorer(tab):
    slider = tab.locator("article input[type=range]:visible").first
    drawing = """() => [...document.querySelectorAll("article :is(canvas, svg)")]
        .map(e => e.toDataURL?.() ?? e.innerHTML).join()"""
    slider.scroll_into_view_if_needed()
    next_frame(tab)
    before = tab.evaluate(drawing)
    slider.press("PageUp" if slider.evaluate("e => +e.value < +e.max") else "PageDown")
    tab.wait_for_function(f"before => ({drawing})() !== before", arg=before)


@pytest.fixture(scope="module", autouse=True)
def hiding(watched_page):
    watched_page[0].add_init_script(HIDE_WHILE_LOADING)


@pytest.fixture
def loaded(tab):
    """The address of all that the page asks for, whether or not the browser has it in memory."""
    addresses = set()

    def note(request):
        addresses.add(urlsplit(request.url))

    tab.on("request", note)
    yield addresses
    tab.remove_listener("request", note)


@pytest.mark.parametrize("name", NAMES)
def test_a_page_is_sound_on_a_phone(tab, loaded, site, name):
    tab.set_viewport_size(PHONE)
    visit(tab, site, name, "?hidden")
    tab.evaluate(UNFOLD_AND_SHOW)
    next_frame(tab)
    tab.evaluate("document.fonts.ready.then(() => null)")
    assert {fault: found for fault, found in tab.evaluate(FAULTS).items() if found} == {}

    files = {Path(url2pathname(url.path)) for url in loaded if url.scheme == "file"}
    # The mathematics font is loaded once for all pages.
    assert sum(file.stat().st_size for file in files if file.stem != "stix-two-math") < HEAVIEST
    if name.endswith("/simulations"):
        assert_a_slider_redraws_the_explorer(tab)

    put_on_paper(tab)
    assert {fault: found for fault, found in tab.evaluate(PRINT_FAULTS).items() if found} == {}


def test_the_claim_filter(tab, site):
    visit(tab, site, "claims")
    rows = tab.locator("article li[data-verdict]:visible")
    # A claim that holds on a weaker reading is listed under that, and not among the failures.
    wanted = [claim | {"verdict": "weaker"} if claim["weaker"] else claim for claim in claims(site)]
    example = next(claim for claim in wanted if claim["verdict"] == "fails")
    expect(rows).to_have_count(len(wanted))
    for key in ("verdict", "paper", "kind"):
        tab.select_option(f"select[name={key}]", example[key])
        wanted = [claim for claim in wanted if claim[key] == example[key]]
        expect(rows).to_have_count(len(wanted))
    rows.first.locator("a").first.click()
    expect(tab.locator(f"#claim-{wanted[0]['id']}")).to_be_in_viewport()


@pytest.mark.parametrize("by", ["id", "says"])
def test_search_finds_a_claim(tab, site, by):
    claim = max(claims(site), key=lambda claim: len(claim["id"]))
    visit(tab, site, "index")
    expect(tab.locator(".search-button__button:visible")).to_have_count(1)
    tab.locator(".search-button__button:visible").click()
    field = tab.locator("input[name=q]:visible")
    field.fill(" ".join(claim[by].split()[:6]))
    field.press("Enter")
    tab.wait_for_url("**/search.html?*")
    found = f"#search-results a[href^='{claim['paper']}/'][href$='#claim-{claim['id']}']"
    tab.locator(found).first.click()
    expect(tab.locator(f"#claim-{claim['id']}")).to_be_in_viewport()


def test_a_link_unfolds_its_claim_and_print_unfolds_them_all(tab, site):
    name = next(
        name for name in NAMES if b'<details class="ee-row' in (site / f"{name}.html").read_bytes()
    )
    tab.emulate_media(color_scheme="dark")
    visit(tab, site, name)
    rows, root = tab.locator("details.ee-row"), tab.locator("html")
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(tab.locator("details.ee-row[open]")).to_have_count(rows.count())
    expect(root).to_have_attribute("data-theme", "light")
    tab.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(root).to_have_attribute("data-theme", "dark")
    expect(tab.locator("details.ee-row[open]")).to_have_count(0)

    visit(tab, site, name, f"#{rows.last.get_attribute('id')}")
    expect(rows.last).to_have_attribute("open", "")


@pytest.mark.parametrize("phone", [True, False])
def test_the_buttons_in_the_header_work(tab, site, phone):
    tab.set_viewport_size(PHONE if phone else tab.viewport_size)
    visit(tab, site, "index")
    tab.locator(".dropdown-download-buttons > button").click()
    expect(tab.get_by_role("link", name="Notebook (.ipynb)")).to_be_visible()
    tab.locator(".theme-switch-button:visible").click()
    expect(tab.locator("html")).to_have_attribute("data-theme", "dark")
    tab.locator(".primary-toggle:visible").click()
    link = expect(tab.locator(".bd-sidenav a[href='claims.html']"))
    (link.to_be_in_viewport if phone else link.not_to_be_in_viewport)()
