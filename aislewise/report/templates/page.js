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

// A link to a folded part unfolds it.
const unfold = (id) => {
  for (let fold = document.getElementById(id); fold; fold = fold.parentElement.closest("details")) fold.open = true;
};
unfold(location.hash.slice(1));
for (const link of document.querySelectorAll('a[href^="#"]')) link.addEventListener("click", () => unfold(link.hash.slice(1)));

// A part that is unfolded prints with its long tables.
addEventListener("beforeprint", () => document.querySelectorAll("details:not(.fold, .notes *)").forEach((table) => (table.open = true)));
