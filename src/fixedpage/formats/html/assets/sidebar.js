// Thumbnails, the outline and comments.

const sidebar = (() => {
  const THUMBNAIL_SIZE = 160;
  const ROOMY = 1100;
  const [panel, ...lists] = ["sidebar", "thumbnails", "outline", "comments"].map(byId);
  const [thumbnails, outline, comments] = lists;
  const entries = [...outline.querySelectorAll("a[href^='#']")]
    .map((link) => ({ link, number: Number(link.hash.slice("#page-".length)) }))
    .sort((a, b) => a.number - b.number);
  const covers = matchMedia("(max-width: 42rem)");
  const sheets = new Map();

  const watcher = artwork.whenNear(
    thumbnails,
    "50% 0px",
    (sheet) => sheet.replaceChildren(artwork.draw(sheets.get(sheet), "thumbnail")),
    (sheet) => sheet.replaceChildren(),
  );

  const areThumbnailsShown = () => !panel.hidden && !thumbnails.hidden;

  // Each watched thumbnail costs a little in every frame, even while it is hidden.
  function refresh() {
    watcher.disconnect();
    if (areThumbnailsShown()) for (const sheet of sheets.keys()) watcher.observe(sheet);
    if (!panel.hidden && pages.state.current) follow(pages.state.current);
  }

  function addThumbnail(page) {
    const [link, sheet] = [document.createElement("a"), document.createElement("div")];
    const scale = THUMBNAIL_SIZE / Math.max(page.width, page.height);
    sheet.className = "sheet";
    sheet.style.setProperty("--width", page.width * scale);
    sheet.style.setProperty("--height", page.height * scale);
    Object.assign(link, { href: `#page-${page.number}`, ariaLabel: `Page ${page.label}`, tabIndex: -1 });
    link.append(sheet, page.label);
    thumbnails.append(link);
    sheets.set(sheet, page);
    if (areThumbnailsShown()) watcher.observe(sheet);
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
    if (panel.hidden || outline.hidden) return;
    const entry =
      entries.find(({ number, link }) => number === page.number && link.offsetParent) ??
      entries.findLast(({ number, link }) => number < page.number && link.offsetParent);
    setCurrent(outline, entry?.link);
  }

  function showTab(list) {
    for (const other of lists) {
      other.hidden = other !== list;
      byId(`show-${other.id}`).ariaPressed = other === list;
    }
    refresh();
  }

  function toggle(open = panel.hidden) {
    if (!open && panel.contains(document.activeElement)) pages.view.focus({ preventScroll: true });
    panel.hidden = !open;
    byId("toggle-sidebar").ariaExpanded = open;
    refresh();
  }

  const uncover = () => covers.matches && toggle(false);

  pages.on("added", addThumbnail);
  pages.on("moved", follow);
  pages.view.addEventListener("pointerdown", uncover);
  for (const list of lists) byId(`show-${list.id}`).addEventListener("click", () => showTab(list));
  outline.addEventListener("click", ({ target }) => {
    if (target.matches(".twisty")) target.ariaExpanded = target.ariaExpanded !== "true";
  });
  thumbnails.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!direction) return;
    pages.goTo(pages.state.current.number + direction);
    event.preventDefault();
  });

  for (const list of [outline, comments]) byId(`show-${list.id}`).hidden = !list.firstChild;
  byId("tabs").hidden = !outline.firstChild && !comments.firstChild;
  outline.querySelector(":scope > ul > li:only-child > .twisty")?.setAttribute("aria-expanded", true);
  const first = [outline, comments].find((list) => list.firstChild);
  showTab(first ?? thumbnails);
  toggle(innerWidth >= ROOMY && Boolean(first || panel.dataset.count > 1));

  return { toggle, uncover, markEntry: (link) => outline.contains(link) && setCurrent(outline, link) };
})();
