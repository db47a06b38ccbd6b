/** Handing in. */

import { handIn } from "../model/handin.js";

/** Whether the page is a piece of homework: one step, with a challenge or a game. @param {Scene} scene */
export const isAssignment = ({ data, plans, state }) =>
  !data.course && data.cues.length === 1 && Boolean(plans.base.challenge || state.game);

/** Save the attempt as a level file. @param {App} app */
export function download({ scene: { data, plans, town, state } }) {
  const file = new Blob([handIn(data.defaults, plans.base, town, state)], { type: "application/toml" });
  const [title] = [data.title].flat();
  const name = `${title.toLowerCase()} attempt`.replace(/[^\p{L}\p{N}]+/gu, "-") + ".toml";
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
