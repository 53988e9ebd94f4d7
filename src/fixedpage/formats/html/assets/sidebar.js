// Thumbnails and the outline.

const sidebar = (() => {
  const THUMBNAIL_SIZE = 160;
  const [panel, thumbnails, outline] = ["sidebar", "thumbnails", "outline"].map(byId);
  const entries = [...outline.querySelectorAll("a[href^='#']")];
  const covers = matchMedia("(max-width: 42rem)");
  const sheets = new Map();

  const watcher = artwork.whenNear(
    thumbnails,
    "50% 0px",
    (sheet) => sheet.replaceChildren(artwork.draw(sheets.get(sheet), "thumbnail")),
    (sheet) => sheet.replaceChildren(),
  );

  function addThumbnail(page) {
    const [link, sheet] = [document.createElement("a"), document.createElement("div")];
    const scale = THUMBNAIL_SIZE / Math.max(page.width, page.height);
    sheet.className = "sheet";
    Object.assign(sheet.style, { width: `${page.width * scale}px`, height: `${page.height * scale}px` });
    Object.assign(link, { href: `#page-${page.number}`, ariaLabel: `Page ${page.number}`, tabIndex: -1 });
    link.append(sheet, page.number);
    thumbnails.append(link);
    sheets.set(sheet, page);
    watcher.observe(sheet);
    if (page === pages.state.current) follow(page);
  }

  function setCurrent(list, link) {
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    if (!link) return;
    link.ariaCurrent = "page";
    if (!panel.hidden && !list.hidden) link.scrollIntoView({ block: "nearest" });
  }

  // Only the current thumbnail is a tab stop, so that the Tab key need not pass hundreds.
  function follow(page) {
    const link = thumbnails.children[page.number - 1];
    if (!link) return;
    thumbnails.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
    link.tabIndex = 0;
    setCurrent(thumbnails, link);
    if (thumbnails.contains(document.activeElement)) link.focus();
    const numberOf = (entry) => Number(entry.hash.slice("#page-".length));
    const reached = entries.filter((entry) => numberOf(entry) <= page.number && entry.offsetParent);
    setCurrent(outline, reached.find((entry) => numberOf(entry) === page.number) ?? reached.at(-1));
  }

  function showTab(list) {
    for (const other of [thumbnails, outline]) {
      other.hidden = other !== list;
      byId(`show-${other.id}`).ariaPressed = other === list;
    }
    if (pages.state.current) follow(pages.state.current);
  }

  function toggle(open = panel.hidden) {
    if (!open && panel.contains(document.activeElement)) pages.view.focus({ preventScroll: true });
    panel.hidden = !open;
    byId("toggle-sidebar").ariaExpanded = open;
    if (open && pages.state.current) follow(pages.state.current);
  }

  const uncover = () => covers.matches && toggle(false);

  pages.on("added", addThumbnail);
  pages.on("moved", follow);
  pages.view.addEventListener("pointerdown", uncover);
  byId("show-thumbnails").addEventListener("click", () => showTab(thumbnails));
  byId("show-outline").addEventListener("click", () => showTab(outline));
  outline.addEventListener("click", ({ target }) => {
    if (target.matches(".twisty")) target.ariaExpanded = target.ariaExpanded !== "true";
  });
  thumbnails.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!direction) return;
    pages.goTo(pages.state.current.number + direction);
    event.preventDefault();
  });

  byId("tabs").hidden = !outline.firstChild;
  if (outline.firstChild) {
    const lone = outline.querySelector(":scope > ul > li:only-child > .twisty");
    if (lone) lone.ariaExpanded = true;
    showTab(outline);
    toggle(innerWidth >= 1100);
  }

  return { toggle, uncover, markEntry: (link) => outline.contains(link) && setCurrent(outline, link) };
})();
