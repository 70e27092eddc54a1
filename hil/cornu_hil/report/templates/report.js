// Plays the manoeuvre. Without this script the page still shows all of it, at its end.
"use strict";
const { motion, changes } = JSON.parse(document.getElementById("data").textContent);
const [car, play, pace, readout, timeline] =
  ["car", "play", "pace", "readout", "timeline"].map((id) => document.getElementById(id));
const all = (selector) => [...document.querySelectorAll(selector)];
const [plots, wheels, timed] = [".plot", ".steered", "[data-since], [data-until]"].map(all);
const degrees = (radians) => (radians * 180) / Math.PI;
const end = motion.time.at(-1);
let now = end;
let request = null; // of the next picture, while playing

// The motion where its rising column `key` has this value.
function motionAt(key, value) {
  const found = motion[key].findIndex((each) => each >= value);
  const after = found < 0 ? motion[key].length - 1 : found;
  const before = Math.max(after - 1, 0);
  const span = motion[key][after] - motion[key][before];
  const share = span > 0 ? Math.min((value - motion[key][before]) / span, 1) : 0;
  const between = (column) => column[before] + share * (column[after] - column[before]);
  return Object.fromEntries(Object.entries(motion).map(([name, all]) => [name, between(all)]));
}

function show(time) {
  now = Math.min(Math.max(time, 0), end);
  const at = motionAt("time", now);
  car.setAttribute("transform", `translate(${at.x} ${at.y}) rotate(${degrees(at.heading)})`);
  for (const wheel of wheels) wheel.setAttribute("transform", `rotate(${degrees(at.steer)})`);
  for (const shape of timed) {
    const { since = 0, until = Infinity } = shape.dataset;
    shape.setAttribute("visibility", now >= since && now < until ? "visible" : "hidden");
  }
  for (const plot of plots) {
    const { over } = plot.dataset;
    plot.querySelector(".cursor").style.left = `${(100 * at[over]) / extent(over)}%`;
  }
  const [, state = "no status", reason = "none"] = changes.findLast(([time]) => time <= now) ?? [];
  readout.textContent = [
    `${now.toFixed(2)} s`,
    ...(document.querySelector(".over-distance")
      ? [`${at.distance.toFixed(2)} m`, `${at.speed.toFixed(2)} m/s`] : []),
    `wheels ${degrees(at.steer).toFixed(1)}°`,
    reason === "none" ? state : `${state} (${reason})`,
  ].join(" · ");
  timeline.setAttribute("aria-valuenow", now.toFixed(2));
}

function extent(axis) {
  return Math.max(motion[axis].at(-1), 0.1);
}

function pause() {
  cancelAnimationFrame(request);
  request = null;
  play.textContent = "Play";
}

function start() {
  if (now >= end) now = 0;
  play.textContent = "Pause";
  let before = null;
  const picture = (clock) => {
    show(now + (Math.min(clock - (before ?? clock), 100) / 1000) * pace.value);
    before = clock;
    if (now < end) request = requestAnimationFrame(picture);
    else pause();
  };
  request = requestAnimationFrame(picture);
}

function seek(time) {
  pause();
  show(time);
}

play.onclick = () => (request === null ? start() : pause());
timeline.onkeydown = (event) => {
  const step = { ArrowLeft: -0.1, ArrowRight: 0.1 }[event.key];
  if (step) seek(now + step);
};
for (const plot of plots) {
  plot.onpointerdown = plot.onpointermove = (event) => {
    if (!event.buttons) return;
    const { left, width } = plot.getBoundingClientRect();
    const { over } = plot.dataset;
    seek(motionAt(over, ((event.clientX - left) / width) * extent(over)).time);
  };
}
for (const button of all("[data-seek]")) {
  button.onclick = () => {
    seek(Number(button.dataset.seek));
    document.querySelector(".scene").scrollIntoView({ behavior: "smooth", block: "nearest" });
  };
}
for (const box of all("[data-layer]")) {
  const layer = document.getElementById(box.dataset.layer);
  box.onchange = () => (layer.style.display = box.checked ? "" : "none");
}
for (const radio of all("[name=axis]")) {
  radio.onchange = () => (document.body.dataset.axis = radio.value);
}

show(end);
if (!matchMedia("(prefers-reduced-motion: reduce)").matches) start();
