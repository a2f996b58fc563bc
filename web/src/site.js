// Where this page is in its site, which may have been published under any path.

const script = /** @type {HTMLScriptElement} */ (document.currentScript);

/** The site's top folder. */
export const top = new URL("../", script.src);

/** This page's path from the top. Some hosts leave out ".html", so it is no part of the name. */
export const thisPage = location.pathname.replace(/\.html$/, "").slice(top.pathname.length);
