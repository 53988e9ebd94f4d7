// Turns the stored SVG of a page into a drawing, with the fonts and images that it needs.

const byId = (id) => document.getElementById(id);

const artwork = (() => {
  const installed = new Map();
  // Only markup that the converter wrote and escaped passes through here.
  const rules = { createHTML: (markup) => markup };
  const policy = window.trustedTypes?.createPolicy("artwork", rules) ?? rules;

  const bytesOf = ({ text }) => Uint8Array.fromBase64?.(text) ?? Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

  // A page's stored text has the places of its lines, and after a line feed its SVG.
  let unpacked = null;
  function unpack(page) {
    if (unpacked?.page !== page) {
      const stored = page.element.querySelector(".artwork");
      const whole = new TextDecoder().decode(inflate(bytesOf(stored), Number(stored.dataset.bytes)));
      const end = whole.indexOf("\n");
      unpacked = { page, places: whole.slice(0, end), markup: whole.slice(end + 1), needs: stored.dataset.needs };
    }
    return unpacked;
  }

  function need(name) {
    if (!installed.has(name)) installed.set(name, install(name));
    return installed.get(name);
  }

  // Installs a font, an image or an outline. The promise tells when it can be drawn.
  function install(name) {
    const stored = byId(`stored-${name}`);
    if (stored.className === "font") {
      const face = new FontFace(name, bytesOf(stored));
      document.fonts.add(face);
      return face.loaded;
    }
    const shared = byId("shared").firstChild;
    shared.insertAdjacentHTML("beforeend", policy.createHTML(stored.text));
    stored.remove();
    const element = shared.lastChild;
    return new Promise((resolve) => {
      if (element.localName === "image") element.onload = element.onerror = resolve;
      else resolve();
    });
  }

  function addedUp(steps) {
    let sum = 0;
    return steps.split(" ").map((step) => (sum += Number(step))).join(" ");
  }

  // A page can be shown twice, so `prefix` sets the ids of each drawing apart.
  function draw(page, prefix) {
    const { markup, needs } = unpack(page);
    needs?.split(" ").forEach(need);
    const drawing = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    drawing.setAttribute("class", "drawing");
    drawing.setAttribute("viewBox", `0 0 ${page.width} ${page.height}`);
    drawing.setAttribute("preserveAspectRatio", "none");
    drawing.setAttribute("aria-hidden", "true");
    const placed = markup.replace(/ x-steps="([^"]*)"/g, (_, steps) => ` x="${addedUp(steps)}"`);
    drawing.innerHTML = policy.createHTML(placed.replace(/ id="d|="url\(#d|href="#d/g, `$&${prefix}${page.number}-`));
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

  // Firefox's own print command copies the document at once, without the images and fonts that are
  // still loading. So there all are loaded ahead, one at a time. Other browsers wait for them.
  async function loadAhead() {
    for (const { id } of document.querySelectorAll("script.font, script[id^='stored-i']")) {
      await need(id.slice("stored-".length)).catch(() => {});
    }
  }

  const isFirefox = CSS.supports("-moz-appearance", "none");
  const loadedAhead = new Promise((resolve) => {
    if (isFirefox) document.addEventListener("DOMContentLoaded", () => resolve(loadAhead()));
    else resolve();
  });

  return {
    draw,
    bytesOf,
    whenNear,
    linePlaces: (page) => unpack(page).places.split(","),
    ready: () => loadedAhead.then(() => Promise.allSettled(installed.values())),
  };
})();
