// Copying a message marks it as sent. The message stays where it is, so the planner keeps their place.
addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-copy]")) return;
  const { form } = target, message = target.closest(".message");
  // The newer clipboard interface is missing from pages that another machine serves without HTTPS.
  getSelection().selectAllChildren(message.querySelector(".text"));
  if (!document.execCommand("copy")) return;
  getSelection().removeAllRanges();

  const body = new URLSearchParams(new FormData(form));
  const answer = await fetch(form.action, { method: "post", body }).then((page) => page.text()).catch(() => "");
  const fresh = new DOMParser().parseFromString(answer, "text/html");
  const marked = [...fresh.querySelectorAll(".sent")].find((other) => other.dataset.customer === message.dataset.customer);
  if (marked && fresh.querySelector("[data-version]").dataset.version === body.get("version")) {
    message.querySelector("header").replaceWith(marked.querySelector("header"));
    message.classList.add("sent");
  } else {
    // Marking twice does no harm, and the page that follows shows the failure or the newer version.
    form.submit();
  }
});
