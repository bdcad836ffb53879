// Filtering and sorting the table of instances. Both work on every row, shown or not.
const table = document.getElementById("instances");
const form = document.getElementById("filter");
const showAll = form.querySelector("button");
const headings = [...table.tHead.rows[0].cells];
const collator = new Intl.Collator(undefined, {numeric: true});
let mostRows = Number(form.dataset.firstRows);

// In the order in which they are shown. The menus know a row by its first position.
const entries = [...table.tBodies[0].rows].map((row, position) => ({
  row,
  position,
  text: [...row.querySelectorAll(".text")].map(cell => cell.textContent).join(" ").toLowerCase(),
}));

function filter() {
  const words = form.querySelector("input").value.toLowerCase().split(/\s+/);
  const selections = [...form.querySelectorAll("select")]
    .map(menu => menu.selectedOptions[0].dataset.rows)
    .filter(Boolean)
    .map(positions => new Set(positions.split(" ").map(Number)));
  let matches = 0;
  for (const {row, position, text} of entries) {
    const match = words.every(word => text.includes(word))
      && selections.every(selection => selection.has(position));
    if (match) matches += 1;
    row.hidden = !match || matches > mostRows;
  }
  showAll.hidden = matches <= mostRows;
  form.querySelector("output").value = `${matches} of ${entries.length} instances`
    + (showAll.hidden ? "" : `; the first ${mostRows} are shown`);
}

function sortBy(column) {
  const sign = headings[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
  headings.forEach(heading => heading.removeAttribute("aria-sort"));
  headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  entries.sort((one, other) => sign * compare(one.row.cells[column], other.row.cells[column]));
  const sorted = document.createDocumentFragment();
  entries.forEach(entry => sorted.append(entry.row));
  table.tBodies[0].append(sorted);
  filter();
}

function compare(one, other) {
  return "rank" in one.dataset
    ? one.dataset.rank - other.dataset.rank
    : collator.compare(one.textContent, other.textContent);
}

form.addEventListener("input", filter);
form.addEventListener("submit", event => event.preventDefault());
showAll.addEventListener("click", () => {
  mostRows = Infinity;
  filter();
});
headings.forEach((heading, column) => heading.addEventListener("click", () => sortBy(column)));
filter();
