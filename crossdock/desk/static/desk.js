// What the desk's pages share. The block keeps its names apart from the report's.
{
  const POLL_MILLISECONDS = 400;
  const each = (selector, act) => document.querySelectorAll(selector).forEach(act);

  // The browser's own way back keeps what was typed.
  each("[data-back]", (link) =>
    link.addEventListener("click", (event) => {
      if (!document.referrer.startsWith(location.origin) || history.length < 2) return;
      event.preventDefault();
      history.back();
    }),
  );

  each("form[data-confirm]", (form) =>
    form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault()),
  );

  // A second click must not send a form twice.
  addEventListener("submit", (event) => {
    if (event.defaultPrevented || event.target.method !== "post") return;
    if (event.target.classList.contains("sending")) event.preventDefault();
    event.target.classList.add("sending");
  });
  addEventListener("pageshow", () => each(".sending", (form) => form.classList.remove("sending")));

  each(".card", (card) => {
    const input = card.querySelector("[type=file]");
    input.addEventListener("change", () => input.form.requestSubmit());
    card.addEventListener("dragover", () => card.classList.add("dragged-over"));
    card.addEventListener("dragleave", () => card.classList.remove("dragged-over"));
    card.addEventListener("drop", (event) => {
      input.files = event.dataTransfer.files;
      input.form.requestSubmit();
    });
  });
  // A file that misses its card would otherwise take the page's place.
  for (const type of ["dragover", "drop"]) {
    addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  }

  // Asked again whenever someone comes back to the page, which may have lain open for hours.
  each("[data-load]", (part) => {
    const load = async () => {
      const response = await fetch(part.dataset.load).catch(() => null);
      if (response?.ok && !response.redirected) part.innerHTML = (await response.text()).trim();
    };
    addEventListener("focus", load);
    load();
  });

  // The desk remembers what it has read and drawn, so the likely next page then opens at once.
  each("[data-prepare]", (next) => fetch(next.dataset.prepare).then((page) => page.blob()).catch(() => null));

  each("[data-watch]", async (job) => {
    const bar = job.querySelector("progress"), status = job.querySelector("[role=status]");
    for (;;) {
      try {
        const response = await fetch(`${job.dataset.watch}/progress`);
        const news = response.redirected ? { over: true } : await response.json();
        if (news.over) return location.replace(job.dataset.watch);
        if (news.share === null) bar.removeAttribute("value");
        else bar.value = news.share;
        status.textContent = news.words;
      } catch {
        status.textContent = status.dataset.offline;
      }
      await new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS));
    }
  });
}
