// What the theme leaves undone: links to folded claims, long inline formulas, downloads and printing.
(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];

  function showTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target) return;
    for (let node = target; node; node = node.parentElement) {
      if (node.tagName === "DETAILS") node.open = true;
    }
    target.scrollIntoView({ behavior: "instant" });
  }

  // An inline formula cannot break, so one that is wider than its line scrolls instead.
  function markWideFormulas(within = document) {
    // Measuring inside a fold forces a layout of its own, so that waits until it opens.
    const formulas = [...within.querySelectorAll(".bd-article mjx-container:not([display])")]
      .filter((formula) => !formula.closest("details:not([open]) > :not(summary)"));
    // The rows of aligned formulas have no box of their own to measure.
    const boxes = ".ee-aligned .ee-line, :not(.ee-aligned) > p, li, dd, div, summary";
    const room = (formula) => formula.closest(boxes).clientWidth;
    const wide = formulas.filter((formula) => formula.firstElementChild.offsetWidth > room(formula));
    for (const formula of formulas) formula.classList.toggle("wide", wide.includes(formula));
  }

  addEventListener("hashchange", showTarget);
  addEventListener("resize", () => markWideFormulas());
  addEventListener("toggle", (event) => markWideFormulas(event.target), true);
  addEventListener("load", async () => {
    for (const link of all(".dropdown-download-buttons a")) link.download = "";
    // Typesetting moves everything below it, so the target is found afterwards.
    await window.MathJax?.startup?.promise;
    markWideFormulas();
    showTarget();
  });

  // Paper is white and cannot be unfolded.
  addEventListener("beforeprint", () => {
    const { dataset } = document.documentElement;
    const theme = dataset.theme;
    const folded = all("details.ee-row:not([open]), details.ee-long:not([open])");
    dataset.theme = "light";
    for (const details of folded) details.open = true;
    addEventListener("afterprint", () => {
      dataset.theme = theme;
      for (const details of folded) details.open = false;
    }, { once: true });
  });
})();
