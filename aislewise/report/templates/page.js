"use strict";

// A chart's points and its drop-down both choose which layout is shown beside it.
for (const chart of document.querySelectorAll(".chart.pair")) {
  const select = chart.querySelector("select");
  const show = (step) => {
    select.value = step;
    for (const dot of chart.querySelectorAll("circle")) dot.classList.toggle("selected", dot.dataset.step === step);
    for (const floor of chart.querySelectorAll("[data-shows]")) floor.hidden = floor.dataset.shows !== step;
  };
  select.addEventListener("change", () => show(select.value));
  for (const dot of chart.querySelectorAll("[data-step]")) dot.addEventListener("click", () => show(dot.dataset.step));
}

// Cells sort by data-value where they have one. Empty cells go last either way.
const collator = new Intl.Collator(undefined, { numeric: true });
for (const header of document.querySelectorAll(".sortable th")) {
  header.addEventListener("click", () => {
    const body = header.closest("table").tBodies[0];
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of header.parentElement.children) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = [...body.rows].map((row) => {
      const cell = row.cells[header.cellIndex];
      return { row, key: cell.dataset.value ? Number(cell.dataset.value) : cell.textContent.trim() };
    });
    const compare = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
    keyed.sort((a, b) => (a.key === "") - (b.key === "") || sign * compare(a.key, b.key));
    body.append(...keyed.map(({ row }) => row));
  });
}

document.querySelector("#filter")?.addEventListener("input", ({ target }) => {
  const wanted = target.value.toLowerCase();
  for (const row of document.querySelectorAll(".sortable tbody tr")) {
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
  }
});

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open = true)));
