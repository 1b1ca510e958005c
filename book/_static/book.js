// What the theme leaves undone: links to folded claims, downloads and printing.
(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const THIRD_OF_A_PAGE = 325;  // in pixels

  function showTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target) return;
    for (let node = target; node; node = node.parentElement) {
      if (node.tagName === "DETAILS") node.open = true;
    }
    target.scrollIntoView({ behavior: "instant" });
  }

  addEventListener("hashchange", showTarget);
  addEventListener("load", async () => {
    for (const link of all(".dropdown-download-buttons a")) link.download = "";
    // A font that arrives moves everything below it, so the target is found afterwards.
    await document.fonts.ready;
    showTarget();
  });

  // Paper cannot scroll, so a formula or a table that is wider than its place is made smaller.
  function shrinkToFit() {
    const room = (element) => {
      let right = Infinity;
      for (let box = element.parentElement; box.tagName !== "ARTICLE"; box = box.parentElement) {
        if (box.clientWidth) right = Math.min(right, box.getBoundingClientRect().right);
      }
      return right - element.getBoundingClientRect().left;
    };
    const shrink = (elements) => {
      // Measuring all before changing any costs one layout, and not one for each.
      const scales = elements.map((e) => [e, room(e) / e.getBoundingClientRect().width]);
      const wide = scales.filter(([, scale]) => scale > 0 && scale < 0.999);
      for (const [e, scale] of wide) e.style.zoom = 0.98 * scale * (e.style.zoom || 1);
      return wide.map(([e]) => e);
    };
    return ["article table", "article math"].flatMap((selector) => {
      const shrunk = shrink(all(selector));
      // Hinted letters are whole pixels wide, so they do not shrink in proportion.
      shrink(shrink(shrunk));
      return shrunk;
    });
  }

  // A short block stays on one page. A long one may be split, or it would leave a large gap.
  function keepShortBlocksWhole() {
    const blocks = all("article :is(.cell_input, .ee-card, .ee-row, .ee-facts > dd, .ee-aligned, table, div.admonition)");
    const short = blocks.filter((block) => block.offsetHeight < THIRD_OF_A_PAGE);
    for (const block of short) block.classList.add("whole");
  }

  // Paper is white and cannot be unfolded. Code that the page hides stays hidden, but for solutions.
  addEventListener("beforeprint", () => {
    const root = document.documentElement;
    const theme = root.dataset.theme;
    for (const prompt of all("article details.hide > summary")) {
      if (prompt.textContent.includes("Show the solution")) prompt.parentElement.classList.add("solution");
    }
    const folded = all("article details:not([open], .hide:not(.solution), .ee-fold:has(> pre))");
    root.dataset.theme = "light";
    root.classList.add("on-paper");
    for (const details of folded) details.open = true;
    const shrunk = shrinkToFit();
    keepShortBlocksWhole();
    addEventListener("afterprint", () => {
      root.dataset.theme = theme;
      root.classList.remove("on-paper");
      for (const details of folded) details.open = false;
      for (const element of shrunk) element.style.zoom = "";
    }, { once: true });
  });
})();
