// A box whose content is too wide for it takes the keyboard's focus, and handbook.css says that it scrolls.
(() => {
  const boxes = [...document.querySelectorAll(".scroll, .listing pre, .equation > span, .card .formula")];

  function mark(box, scrolls) {
    box.classList.toggle("scrolls", scrolls);
    if (scrolls) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }

  function markAll() {
    const shown = boxes.filter((box) => !box.closest("details:not([open])"));
    // Measure all before marking any, or the browser would lay the page out again for each.
    const isTooWide = shown.map((box) => box.scrollWidth > box.clientWidth + 1);
    shown.forEach((box, i) => mark(box, isTooWide[i]));
  }

  markAll();
  document.fonts.ready.then(markAll);
  addEventListener("resize", markAll);
  addEventListener("toggle", markAll, { capture: true }); // this event does not bubble
})();
