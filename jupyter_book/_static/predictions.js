// Keeps the answer to "Predict first" out of sight until the reader has guessed, or asks for it.
document.addEventListener("DOMContentLoaded", () => {
  const { make, button } = courseParts;
  const parts = [...document.querySelectorAll("article :is(blockquote, .cell, .ck-answer)")];

  for (const [position, question] of parts.entries()) {
    if (!question.matches("blockquote") || !question.querySelector("strong")?.textContent.startsWith("Predict first")) continue;
    const end = parts.findIndex((part, i) => i > position && !part.matches(".cell"));
    const answer = parts[end];
    if (!answer?.matches(".ck-answer")) continue;
    const cells = parts.slice(position + 1, end);
    const store = courseParts.kept("guess", question.textContent.trim().slice(0, 80));
    const guess = make("input", { type: "text", ariaLabel: "Your guess", placeholder: "Your guess", value: store.read() ?? "" });
    const echo = make("p", { className: "ck-guess mathjax_ignore", hidden: true });
    const words = make("span", { role: "status" });
    const unveil = () => cells.forEach((cell) => cell.classList.remove("ck-veiled"));

    function reveal() {
      echo.textContent = `You guessed: ${store.read()}`;
      echo.hidden = !store.read();
      answer.open = true;
      unveil();
    }

    const form = make("form", { className: "ck-buttons" }, guess, make("button", { className: "ck-main" }, "Commit to it"), button("Just show me", reveal), words);
    form.onsubmit = (event) => {
      event.preventDefault();
      const text = guess.value.trim();
      words.textContent = text ? "Now look below." : "Type a guess first.";
      if (!text) return;
      store.write(text);
      reveal();
    };
    question.classList.add("ck-predict");
    question.append(form);
    answer.querySelector("summary").after(echo);
    answer.addEventListener("toggle", unveil);
    for (const cell of cells) {
      cell.classList.add("ck-veiled");
      // Moving a control is asking to look.
      cell.addEventListener("input", () => cell.classList.remove("ck-veiled"));
    }
    if (store.read()) reveal();
  }
});
