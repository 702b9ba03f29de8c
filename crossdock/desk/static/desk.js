// Every page works without this file. It saves clicks.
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
