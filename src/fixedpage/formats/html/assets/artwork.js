// Turns the stored SVG of a page into a drawing, with the fonts and images that it needs.

const byId = (id) => document.getElementById(id);

const artwork = (() => {
  const installed = new Map();
  // Only markup that the converter wrote and escaped passes through here.
  const rules = { createHTML: (markup) => markup };
  const policy = window.trustedTypes?.createPolicy("artwork", rules) ?? rules;

  // Installs a font, an image or an outline. The promise tells when it can be drawn.
  function install(name) {
    const stored = byId(`stored-${name}`);
    if (stored.className === "font") {
      const bytes = Uint8Array.fromBase64?.(stored.text) ?? Uint8Array.from(atob(stored.text), (byte) => byte.charCodeAt(0));
      const face = new FontFace(name, bytes);
      document.fonts.add(face);
      return face.loaded;
    }
    const shared = byId("shared").firstChild;
    shared.insertAdjacentHTML("beforeend", policy.createHTML(stored.text));
    const element = shared.lastChild;
    return new Promise((resolve) => {
      if (element.localName === "image") element.onload = element.onerror = resolve;
      else resolve();
    });
  }

  // A page can be shown twice, so `prefix` sets the ids of each drawing apart.
  function draw(page, prefix) {
    const stored = page.element.querySelector(".artwork");
    for (const name of stored.dataset.needs?.split(" ") ?? []) {
      if (!installed.has(name)) installed.set(name, install(name));
    }
    const drawing = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    drawing.setAttribute("class", "drawing");
    drawing.setAttribute("viewBox", `0 0 ${page.width} ${page.height}`);
    drawing.setAttribute("preserveAspectRatio", "none");
    drawing.setAttribute("aria-hidden", "true");
    drawing.innerHTML = policy.createHTML(stored.text.replace(/ id="d|="url\(#d|href="#d/g, `$&${prefix}${page.number}-`));
    return drawing;
  }

  // Calls `show` for elements that come near the visible part of `root`, nearest first and one
  // a frame, so that scrolling never waits for pages that have already flown past.
  function whenNear(root, margin, show, hide) {
    const waiting = new Set();
    let frame = 0;

    function distance(element) {
      const { top, bottom } = element.getBoundingClientRect();
      const middle = innerHeight / 2;
      return Math.max(top - middle, middle - bottom);
    }

    function work() {
      frame = 0;
      if (!waiting.size) return;
      const next = [...waiting].reduce((a, b) => (distance(b) < distance(a) ? b : a));
      waiting.delete(next);
      frame = requestAnimationFrame(work);
      show(next);
    }

    function sort(entries) {
      for (const { target, isIntersecting } of entries) {
        if (isIntersecting) waiting.add(target);
        else {
          waiting.delete(target);
          hide(target);
        }
      }
      frame ||= requestAnimationFrame(work);
    }

    return new IntersectionObserver(sort, { root, rootMargin: margin });
  }

  return { draw, whenNear, ready: () => Promise.allSettled(installed.values()) };
})();
