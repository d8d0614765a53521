// Calls a running service through the generated types.
import createClient from "openapi-fetch";
import type { paths } from "./boundless.js";

declare const process: { env: Record<string, string> };
const service = createClient<paths>({ baseUrl: process.env.SERVICE_URL });
const option = { type: "call", strike: 100, expiry: 1 } as const;

const priced = await service.POST("/v1/price", {
  body: { option, market: { spot: 100, volatility: 0.3, rate: 0.03, dividends: [{ time: 2, amount: 1 }] } },
});
const refused = await service.POST("/v1/price", { body: { option, market: { spot: 100, volatility: 30, rate: 0.03 } } });
console.log(priced.data?.price.toFixed(4), priced.data?.warnings?.[0].code, refused.error?.code);

// @ts-expect-error: the client checks a body as its schema does
export const incomplete = () => service.POST("/v1/price", { body: { option: {}, market: {} } });
