// Search that ignores case, accents and line breaks, and highlights what it finds.

const search = (() => {
  const TYPING_PAUSE = 120;
  const [bar, query, output] = ["search", "query", "matches"].map(byId);
  const highlights = { match: null, "current-match": null };
  let matches = [];
  let current = -1;
  let searched = "";
  let timer = 0;

  if (CSS.highlights) {
    for (const name in highlights) CSS.highlights.set(name, (highlights[name] = new Highlight()));
  }

  const fold = (string) =>
    string
      .normalize("NFKD")
      .toLowerCase()
      .replace(/[\u0300-\u036f\u0591-\u05bd\u064b-\u0652\u200b-\u200f]/g, "")
      .replaceAll("ς", "σ")
      .replace(/[‘’]/g, "'")
      .replace(/[“”]/g, '"')
      .replace(/[\u00ad\u2010-\u2014]/g, "-");

  // A word may be hyphenated across lines, and scripts without spaces break anywhere.
  function pattern(phrase) {
    const parts = [...phrase.replace(/\s+/g, " ")].map((character) => {
      if (character === " ") return "\\s+";
      const literal = `\\u{${character.codePointAt(0).toString(16)}}`;
      return character === "-" || character >= "\u0e00" ? `${literal}\\n?` : literal;
    });
    return new RegExp(parts.join("(?:-\\n)?"), "gu");
  }

  function foldedText(page) {
    return (page.folded ??= text.lines(page).map((line) => fold(line.textContent) + "\n").join(""));
  }

  // For each position in the folded text, the text node and the offsets of the character it came from.
  function sources(page) {
    const found = [];
    for (const line of text.lines(page)) {
      const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      for (let node; (node = walker.nextNode()); ) {
        let start = 0;
        for (const character of node.data) {
          const source = { node, start, end: (start += character.length) };
          for (let n = character < "\x80" ? 1 : fold(character).length; n > 0; n--) found.push(source);
        }
      }
      found.push(found.at(-1));
    }
    return found;
  }

  function mark(page) {
    if (!page.matches?.length || page.matches[0].range) return;
    text.place(page);
    const found = sources(page);
    for (const match of page.matches) {
      const [first, last] = [found[match.start], found[match.end - 1]];
      match.range = new Range();
      match.range.setStart(first.node, first.start);
      match.range.setEnd(last.node, last.end);
      highlights.match?.add(match.range);
    }
  }

  function unmark(page) {
    for (const match of page.matches ?? []) {
      if (match.range) highlights.match?.delete(match.range);
      match.range = null;
    }
  }

  function reveal(index) {
    current = (index + matches.length) % matches.length;
    const match = matches[current];
    const { view } = pages;
    if (!match.page.isNear) pages.goTo(match.page.number);
    const { range } = match;
    highlights["current-match"]?.clear();
    highlights["current-match"]?.add(range);
    const [box, frame] = [range.getBoundingClientRect(), view.getBoundingClientRect()];
    if (box.top < frame.top + 64 || box.bottom > frame.bottom - 64) view.scrollTop += box.top - frame.top - frame.height / 3;
    if (box.left < frame.left || box.right > frame.right) view.scrollLeft += box.left - frame.left - frame.width / 3;
    if (!CSS.highlights) getSelection().setBaseAndExtent(range.startContainer, range.startOffset, range.endContainer, range.endOffset);
    output.value = `${current + 1} of ${matches.length}`;
  }

  function find(phrase) {
    clearTimeout(timer);
    searched = phrase;
    const folded = fold(phrase).trim();
    const expression = pattern(folded);
    for (const name in highlights) highlights[name]?.clear();
    for (const page of pages.all) {
      const found = folded ? [...foldedText(page).matchAll(expression)] : [];
      page.matches = found.map(({ index, 0: whole }) => ({ page, start: index, end: index + whole.length }));
      if (page.isNear) mark(page);
    }
    matches = pages.all.flatMap((page) => page.matches);
    output.value = !folded ? "" : pages.all.some(foldedText) ? "No matches" : "No text to search";
    byId("previous-match").disabled = byId("next-match").disabled = !matches.length;
    if (matches.length) reveal(Math.max(matches.findIndex(({ page }) => page.number >= pages.state.current.number), 0));
  }

  function step(direction) {
    if (bar.hidden) open();
    else if (query.value !== searched) find(query.value);
    else if (matches.length) reveal(current + direction);
  }

  function open() {
    const wasHidden = bar.hidden;
    bar.hidden = false;
    byId("toggle-search").ariaExpanded = true;
    query.focus();
    query.select();
    if (wasHidden) find(query.value);
  }

  function close() {
    bar.hidden = true;
    byId("toggle-search").ariaExpanded = false;
    find("");
    pages.view.focus({ preventScroll: true });
  }

  pages.on("shown", mark);
  pages.on("hidden", unmark);
  document.addEventListener("DOMContentLoaded", () => bar.hidden || find(query.value));
  query.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => find(query.value), TYPING_PAUSE);
  });
  query.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) step(event.shiftKey ? -1 : 1);
  });

  return { open, close, step, isOpen: () => !bar.hidden };
})();
