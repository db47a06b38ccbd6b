/** English and Japanese. The English is the key, as in language.py; a page carries the Japanese of every
 * text that its script gives to `tr` or `phrase`. */

/** @type {Record<string, string>} */
let phrases = {};
let current = "en";

/** @param {string} language @param {Record<string, string>} japanese */
export function speak(language, japanese) {
  [current, phrases] = [language, language === "ja" ? japanese : {}];
}

/** A number as people read it. @param {number} value */
export function figure(value, decimals = 2) {
  const [whole, part] = String(Number(Math.abs(value).toFixed(decimals))).split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, ",") + (part ? `.${part}` : "");
  return value < 0 && digits !== "0" ? `−${digits}` : digits;
}

/** The text in the current language, with values in its {slots}.
 * @param {string} text @param {Record<string, string | number>} values */
export function tr(text, values = {}) {
  return (phrases[text] ?? text).replace(/\{(\w+)\}/g, (_, name) => {
    const value = values[name];
    return typeof value === "number" ? figure(value, 3) : value;
  });
}

/** Mark text that is kept in English, and given to `tr` when it is shown. @param {string} text */
export const phrase = (text) => text;

/** A level's own text, in the current language if it has that. @param {Said} said */
export const pick = (said) => (typeof said === "string" ? said : said[Number(current === "ja")]);
