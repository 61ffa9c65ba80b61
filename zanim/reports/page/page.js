// Shows one frame of one scenario. The address ends in #SCENARIO.STEP, so a step can be linked to.
"use strict";
const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const clamped = (index, items) => Math.max(0, Math.min(index, items.length - 1));
const stories = all(".story").map((element) => ({
  element,
  frames: all(".frame", element),
  entries: all("nav li", element),
}));
const chooser = byId("stories");
let story = 0;
let step = 0;
let isUnfolded = false;

// Tables and diagrams are stored once, and copied into a frame when it is first shown.
function fill(frame) {
  for (const slot of all("[data-use]", frame)) {
    for (const id of slot.dataset.use.split(" ").filter(Boolean)) slot.append(byId(id).content.cloneNode(true));
    delete slot.dataset.use;
  }
}

function show(wantedStory, wantedStep) {
  isUnfolded = document.querySelector(".frame.current details")?.open ?? isUnfolded;
  for (const element of all(".current")) element.classList.remove("current");
  story = clamped(wantedStory, stories);
  const { element, frames, entries } = stories[story];
  step = clamped(wantedStep, frames);
  fill(frames[step]);
  for (const each of [element, frames[step], entries[step]]) each.classList.add("current");
  for (const details of all("details", frames[step])) details.open = isUnfolded;
  entries[step].scrollIntoView({ block: "nearest", inline: "nearest" });
  if (chooser) chooser.selectedIndex = story;
  byId("verdict").textContent = element.dataset.verdict;
  byId("verdict").className = `badge ${element.dataset.verdict}`;
  byId("position").textContent = `${step + 1} of ${frames.length}`;
  byId("back").disabled = step === 0;
  byId("forward").disabled = step === frames.length - 1;
}

function go(wantedStory, wantedStep) {
  show(wantedStory, wantedStep);
  history.replaceState(null, "", `#${story + 1}.${step + 1}`);
}

function followAddress() {
  const [, first = 1, second = 1] = /^#(\d+)\.(\d+)$/.exec(location.hash) ?? [];
  show(first - 1, second - 1);
}

const keys = new Map([
  ["ArrowRight", () => go(story, step + 1)],
  ["ArrowLeft", () => go(story, step - 1)],
  ["Home", () => go(story, 0)],
  ["End", () => go(story, Infinity)],
  ["]", () => go(story + 1, 0)],
  ["[", () => go(story - 1, 0)],
]);

document.addEventListener("keydown", (event) => {
  if (keys.has(event.key) && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    keys.get(event.key)();
  }
});
document.addEventListener("click", (event) => event.target.closest(".picture")?.classList.toggle("enlarged"));
byId("back").addEventListener("click", keys.get("ArrowLeft"));
byId("forward").addEventListener("click", keys.get("ArrowRight"));
chooser?.addEventListener("change", () => go(chooser.selectedIndex, 0));
stories.forEach(({ entries }, number) =>
  entries.forEach((entry, index) => entry.addEventListener("click", () => go(number, index))),
);
window.addEventListener("hashchange", followAddress);
document.documentElement.classList.add("stepping");
followAddress();
