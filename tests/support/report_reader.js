// Works a report's controls, and leaves what it showed in <pre id="seen">.
// The pictures' clock is ours, so that a test does not depend on the machine's speed.
{
  const one = (selector) => document.querySelector(selector);
  const every = (selector) => [...document.querySelectorAll(selector)];
  const numbers = (element) => element.getAttribute("transform").match(/-?[\d.]+(e-?\d+)?/g).map(Number);
  const isShown = (element) => element.getBoundingClientRect().width > 0;
  const view = () => ({
    time: Number(one("#timeline").getAttribute("aria-valuenow")),
    car: numbers(one("#car")),
    wheel: numbers(one(".steered"))[0],
    button: one("#play").textContent,
    readout: one("#readout").textContent,
  });
  const press = (plot, share) => {
    const { left, width } = plot.getBoundingClientRect();
    plot.dispatchEvent(new PointerEvent("pointerdown", { buttons: 1, clientX: left + share * width }));
    return view();
  };

  press(one("#timeline"), 1);
  let next = null;
  let clock = 0;
  window.requestAnimationFrame = (picture) => ((next = picture), 1);
  window.cancelAnimationFrame = () => (next = null);
  const wait = (pictures) => {
    for (let count = 0; count < pictures && next; count++) {
      const picture = next;
      next = null;
      picture((clock += 50));
    }
    return view();
  };

  const seen = { errors, states: {}, people: {} };
  one("#pace").value = "1";
  one("#play").click();
  seen.playing = wait(21);
  one("#play").click();
  seen.paused = wait(10);
  one("#play").click();
  seen.ended = wait(10000);

  seen.halfTime = press(one("#timeline"), 0.5);
  one("#timeline").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
  seen.nudged = view();
  seen.quarterWay = press(one('.plot[data-over="distance"]'), 0.25);

  for (const button of every("[data-seek]").filter((each) => !each.textContent.includes(","))) {
    button.click();
    if (button.closest("tr").querySelector(".swatch")) seen.states[button.textContent] = view().readout;
  }
  for (const time of [1, 3, 6]) {
    press(one("#timeline"), time / seen.ended.time);
    const shapes = every("#world .intruder path");
    seen.people[time] = shapes.filter((each) => getComputedStyle(each).visibility === "visible").length;
  }

  const box = one("[data-layer]");
  const layer = () => isShown(document.getElementById(box.dataset.layer));
  seen.layer = [layer(), (box.click(), layer()), (box.click(), layer())];
  const axes = () => [...new Set(every("figure .plot").filter(isShown).map((each) => each.dataset.over))];
  seen.axes = [axes(), (one("[name=axis][value=time]").click(), axes())];

  seen.fetched = performance.getEntriesByType("resource").length;
  const report = Object.assign(document.createElement("pre"), { id: "seen" });
  report.textContent = JSON.stringify(seen);
  document.body.append(report);
}
