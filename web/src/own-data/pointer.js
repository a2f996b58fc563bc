// A click is lost if its button moves between the press and the release.

/** @returns {() => Promise<void>} Resolves once no click is under way. */
export function watchPointer() {
  let released = Promise.resolve();
  document.addEventListener("pointerdown", ({ target }) => {
    // A menu that opens takes the release for itself.
    if (target instanceof Element && target.closest("select")) return;
    released = new Promise((resolve) => {
      const listening = new AbortController();
      for (const type of ["pointerup", "pointercancel", "contextmenu"]) {
        const end = () => {
          listening.abort();
          setTimeout(resolve);
        };
        document.addEventListener(type, end, { signal: listening.signal });
      }
    });
  });
  return () => released;
}
