// Search that ignores accents and line breaks, and case unless told otherwise, and highlights what it finds.

const search = (() => {
  const TYPING_PAUSE = 120;
  // A letter of a script that has spaces between its words.
  const LETTER = "(?![\\p{sc=Han}\\p{scx=Hira}\\p{scx=Kana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}])[\\p{L}\\p{N}\\p{M}_]";
  const [bar, query, output, matchCase, wholeWord] = ["search", "query", "matches", "match-case", "whole-word"].map(byId);
  const isOn = (button) => button.ariaPressed === "true";
  let keepsCase = false;
  let matches = [];
  let current = -1;
  let searched = "";
  let timer = 0;

  const foldCase = (string) => (keepsCase ? string : string.toLowerCase());
  const fold = (string) =>
    foldCase(string.normalize("NFKD"))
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
    const endsAWord = (edge) => isOn(wholeWord) && new RegExp(edge, "u").test(phrase);
    const before = endsAWord(`^${LETTER}`) ? `(?<!${LETTER})` : "";
    const after = endsAWord(`${LETTER}$`) ? `(?!${LETTER})` : "";
    return new RegExp(before + parts.join("(?:-\\n)?") + after, "gu");
  }

  function foldedText(page) {
    return (page.folded ??= text.lines(page).map((line) => fold(line.textContent) + "\n").join(""));
  }

  // For each position in the folded text, the line, the text node and the offsets of the character it came from.
  function sources(page) {
    const found = [];
    for (const line of text.lines(page)) {
      const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      for (let node; (node = walker.nextNode()); ) {
        let start = 0;
        for (const character of node.data) {
          const source = { line, node, start, end: (start += character.length) };
          for (let n = character < "\x80" ? 1 : fold(character).length; n > 0; n--) found.push(source);
        }
      }
      found.push(found.at(-1));
    }
    return found;
  }

  // Where some characters are in the window: a box for each of their lines.
  function boxesAround(characters) {
    const ranges = new Map();
    for (const { line, node, start, end } of characters) {
      if (!ranges.has(line)) ranges.set(line, new Range()).get(line).setStart(node, start);
      ranges.get(line).setEnd(node, end);
    }
    return [...ranges.values()].map((range) => range.getBoundingClientRect());
  }

  // The marks are placed in shares of the page, so that they follow the zoom.
  function mark(page) {
    if (!page.matches?.length || page.marks) return;
    text.place(page);
    const found = sources(page);
    const frame = page.element.getBoundingClientRect();
    const marks = Object.assign(document.createElement("div"), { className: "matches" });
    for (const match of page.matches) {
      match.marks = boxesAround(found.slice(match.start, match.end)).map(({ x, y, width, height }) => {
        const { style } = marks.appendChild(document.createElement("div"));
        [style.left, style.width] = [x - frame.x, width].map((length) => `${(100 * length) / frame.width}%`);
        [style.top, style.height] = [y - frame.y, height].map((length) => `${(100 * length) / frame.height}%`);
        return marks.lastChild;
      });
      showAsCurrent(match, match === matches[current]);
    }
    page.element.append((page.marks = marks));
  }

  function unmark(page) {
    page.marks?.remove();
    page.marks = null;
  }

  function markAfresh() {
    pages.all.forEach(unmark);
    pages.all.filter((page) => page.isNear).forEach(mark);
  }

  const showAsCurrent = (match, isCurrent) => match?.marks?.forEach((mark) => mark.classList.toggle("current", isCurrent));

  function reveal(index) {
    showAsCurrent(matches[current], false);
    current = (index + matches.length) % matches.length;
    const match = matches[current];
    const { view } = pages;
    if (!match.page.isNear) pages.goTo(match.page.number);
    showAsCurrent(match, true);
    const [box, frame] = [match.marks[0].getBoundingClientRect(), view.getBoundingClientRect()];
    if (box.top < frame.top + 64 || box.bottom > frame.bottom - 64) view.scrollTop += box.top - frame.top - frame.height / 3;
    if (box.left < frame.left || box.right > frame.right) view.scrollLeft += box.left - frame.left - frame.width / 3;
    output.value = `${current + 1} of ${matches.length}`;
  }

  function find(phrase) {
    clearTimeout(timer);
    searched = phrase;
    if (keepsCase !== isOn(matchCase)) for (const page of pages.all) page.folded = null;
    keepsCase = isOn(matchCase);
    const folded = fold(phrase).trim();
    const expression = pattern(folded);
    for (const page of pages.all) {
      const found = folded ? [...foldedText(page).matchAll(expression)] : [];
      page.matches = found.map(({ index, 0: whole }) => ({ page, start: index, end: index + whole.length }));
    }
    matches = pages.all.flatMap((page) => page.matches);
    current = -1;
    markAfresh();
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
  pages.on("rotated", markAfresh);
  for (const button of [matchCase, wholeWord]) {
    button.addEventListener("click", () => {
      button.ariaPressed = !isOn(button);
      find(query.value);
    });
  }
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
