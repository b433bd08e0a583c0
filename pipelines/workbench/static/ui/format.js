// Figures as text. Sums of money and paybacks come worded from the server.

export const count = (value) => Math.round(value).toLocaleString("en");

export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export function change(share, digits = 1) {
  const figure = Math.abs(share * 100).toFixed(digits);
  return `${Number(figure) === 0 ? "" : share < 0 ? "−" : "+"}${figure}%`;
}

export const compact = (value) => value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 2 });

export const day = (iso) =>
  new Date(`${iso}T12:00`).toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric" });

export const today = () => new Date().toLocaleDateString("sv");

export const lotText = (lot) => (lot?.length ? lot.join(" + ") : "empty");
