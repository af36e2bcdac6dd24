// The grid scrolls up and down with the page, so that no row hides in a scroller of its own.
// Only a grid that is wider than the page scrolls sideways, in its frame.

const frame = table.parentElement, slider = document.getElementById("slider");

/** Shows at the edge that columns follow, and keeps a scroll bar for them in view. */
function fitFrame() {
  const hidden = table.offsetWidth - frame.clientWidth;
  frame.classList.toggle("fits", hidden <= 0);
  frame.parentElement.classList.toggle("more", frame.scrollLeft < hidden - 1);
  slider.hidden = hidden <= 0;
  slider.firstElementChild.style.width = `${table.offsetWidth}px`;
  pinHeading();
}

/** A heading can stick only to the nearest scroller, so in a frame that scrolls it is moved along instead. */
function pinHeading() {
  const above = frame.matches(".fits") ? 0 : -frame.getBoundingClientRect().top;
  table.tHead.style.setProperty("--pinned", `${Math.max(0, Math.min(above, table.tBodies[0].offsetHeight))}px`);
}

/** @param {HTMLElement} follower @param {HTMLElement} leader */
function follow(follower, leader) {
  if (Math.abs(follower.scrollLeft - leader.scrollLeft) >= 1) follower.scrollLeft = leader.scrollLeft;
}

frame.addEventListener("scroll", () => {
  follow(slider, frame);
  fitFrame();
});
slider.addEventListener("scroll", () => follow(frame, slider));
addEventListener("scroll", pinHeading);
addEventListener("resize", fitFrame);
frame.classList.add("fitted");
