/** Which lessons this browser has finished. Where it may keep nothing, none are. */

/** One record for each folder of lessons. */
const key = () => `evacsim ${location.pathname.replace(/[^/]*$/, "")}`;

/** @returns {string[]} the names of their pages */
export function finished() {
  try {
    return (localStorage.getItem(key()) ?? "").split(" ");
  } catch {
    return [];
  }
}

/** @param {string} page */
export function finish(page) {
  try {
    localStorage.setItem(key(), [...new Set([...finished(), page])].join(" "));
  } catch {
    // A private window, or a sandbox.
  }
}
