// The form of the Chain view: the request that goes with a quote file.
import { choice, flag, text, typed } from "../form/controls.js";
import { carryFields, spotField } from "../form/market.js";
import { pairs } from "../form/units.js";

export const USUAL_REQUEST = { exercise: "american", expiry_time: "16:00", time_zone: "America/New_York", imply_yield: true, market: { rate: 0.04 } };

/** @returns {Section[]} */
export const chainSections = () => [
  { title: "Market", open: () => true, fields: [
    spotField("or from rows"),
    ...carryFields(),
    { label: "Borrow cost", pointer: "/imply_yield", default: false, wide: true, when: (has) => has("/market/underlying", "spot"),
      control: flag("Imply each expiry’s yield from its quotes") },
  ] },
  { title: "Contracts", open: () => true, fields: [
    { label: "Exercise", pointer: "/exercise", control: choice([["american", "American"], ["european", "European"]]) },
    { label: "Prices are in", pointer: "/premium", default: "money", control: choice([["money", "Money"], ["underlying", "The underlying"]]) },
    { label: "Expiry time", pointer: "/expiry_time", control: text("midnight") },
    { label: "Time zone", pointer: "/time_zone", control: text("UTC") },
    { label: "Other expiry times, by root", pointer: "/expiry_time_by_root", control: typed(pairs, "SPX=09:30"), wide: true },
  ] },
  { title: "Reading the file", open: (request) => Boolean(request.columns || request.date_order || request.volatility_unit), fields: [
    { label: "Dates", pointer: "/date_order", control: choice([["", "Automatic"], ["mdy", "Month first"], ["dmy", "Day first"]]) },
    { label: "Volatilities", pointer: "/volatility_unit", control: choice([["", "Automatic"], ["fraction", "Fractions"], ["percent", "Percent"]]) },
    { label: "Columns", pointer: "/columns", control: typed(pairs, "strike=K, bid=Best Bid"), wide: true, hint: "Only where a header is not understood" },
  ] },
];
