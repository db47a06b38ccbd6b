/** The course's index: tick the lessons that are finished, and keep the reader's theme. */

import { finished } from "./page/progress.js";

const page = document.documentElement;
const done = finished();
page.dataset.theme = /theme=(light|dark)/.exec(location.hash)?.[1] ?? page.dataset.theme;
const lessons = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll("li a")]);
for (const link of lessons) {
  link.classList.toggle("done", done.includes(link.getAttribute("href")?.split("#")[0] ?? ""));
}
for (const link of document.querySelectorAll("a")) link.hash += `&theme=${page.dataset.theme}`;

const next = lessons.find((link) => !link.classList.contains("done"));
const shown = /** @type {HTMLAnchorElement} */ (
  document.getElementById(!next ? "over" : done.join("") === "" ? "begin" : "resume")
);
for (const id of ["begin", "resume", "over"]) document.getElementById(id)?.toggleAttribute("hidden", id !== shown.id);
if (next) shown.href = next.href;
if (shown.id === "resume") shown.append(` (${document.querySelectorAll(".done").length} / ${lessons.length})`);
addEventListener("pageshow", (event) => event.persisted && location.reload());
