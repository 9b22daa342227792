"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const picture = document.querySelector("#graph svg");
const panel = document.getElementById("chosen");
const boxes = all(".box");
const arrows = all(".arrow");
let chosen = null;

// follow lights up all that a service needs, and all that needs it.
function follow(box) {
  const near = new Set();
  for (const [start, end] of box ? [["from", "to"], ["to", "from"]] : []) {
    const reached = new Set([box.dataset.number]);
    for (const number of reached) {
      near.add(number);
      for (const arrow of arrows.filter((a) => a.dataset[start] === number)) {
        near.add(arrow);
        reached.add(arrow.dataset[end]);
      }
    }
  }
  picture.classList.toggle("following", box !== null);
  for (const b of boxes) b.classList.toggle("near", near.has(b.dataset.number));
  for (const a of arrows) a.classList.toggle("near", near.has(a));
  boxes[0].before(...arrows.filter((a) => !near.has(a)), ...arrows.filter((a) => near.has(a))); // lit ones on top
}

function choose(box) {
  chosen?.classList.remove("chosen");
  chosen = box;
  follow(box);
  panel.hidden = box === null;
  if (box) {
    box.classList.add("chosen");
    const row = document.getElementById("service-" + box.dataset.number);
    panel.replaceChildren(row.querySelector("summary code").cloneNode(true), row.querySelector(".more").cloneNode(true));
  }
}

picture?.addEventListener("click", (event) => {
  event.preventDefault();
  const box = event.target.closest(".box");
  choose(box === chosen ? null : box);
});
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && chosen) choose(null);
});

// A link to a service chooses it in the picture, or opens its row.
addEventListener("click", (event) => {
  const target = event.target.closest("a[href^='#service-']:not(.box)")?.getAttribute("href");
  if (!target) return;
  const box = boxes.find((b) => b.getAttribute("href") === target);
  if (box && panel.contains(event.target)) {
    event.preventDefault();
    choose(box);
  } else {
    Object.assign(document.querySelector(target), { open: true, hidden: false });
  }
});

// The error page links to its request.
function openRequest() {
  if (!location.hash.startsWith("#request-")) return;
  const row = document.getElementById(location.hash.slice(1));
  document.getElementById("gone").hidden = row !== null;
  if (row) row.open = true;
}
addEventListener("hashchange", openRequest);
openRequest();

const filter = document.getElementById("filter");
filter.hidden = false;
filter.addEventListener("input", () => {
  const misses = (element) => !element.textContent.toLowerCase().includes(filter.value.trim().toLowerCase());
  for (const row of all(".row")) row.hidden = misses(row);
  for (const box of boxes) box.classList.toggle("unmatched", misses(box));
});
