// A truck's notes: marks the lines that differ, and guards what is typed until it is saved.
{
  const form = document.querySelector("#notes");
  let isUnsaved = "unsaved" in form.dataset;

  const mark = (line) => {
    const text = line.querySelector(".kept input").value.trim(), planned = Number(line.dataset.planned);
    const kept = text ? Number(text.replace(",", ".")) : NaN;
    line.classList.toggle("differs", kept !== planned);
    line.classList.toggle("has-no-rest", kept >= planned);
  };
  const changed = (box) => {
    isUnsaved = true;
    if (box.closest("[data-planned]")) mark(box.closest("[data-planned]"));
    const recorded = box.closest(".signed-note")?.querySelector("[data-recorded] input");
    if (recorded && recorded !== box) recorded.checked = true;
  };
  form.querySelectorAll("[data-planned]").forEach(mark);
  form.addEventListener("input", (event) => changed(event.target));
  form.addEventListener("focusin", (event) => event.target.matches(".kept input") && event.target.select());

  form.addEventListener("click", (event) => {
    if (!event.target.matches("[data-nothing]")) return;
    for (const box of event.target.closest(".signed-note").querySelectorAll(".kept input")) {
      box.value = "0";
      changed(box);
    }
  });

  // Enter goes on to the next box, as in a spreadsheet, and does not save half a truck.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    const stops = [...form.querySelectorAll(".kept input, .visit input, .primary")];
    stops.find((box) => event.target.compareDocumentPosition(box) & Node.DOCUMENT_POSITION_FOLLOWING).focus();
  });

  form.addEventListener("submit", () => (isUnsaved = false));
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
}
