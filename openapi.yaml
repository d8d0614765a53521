openapi: 3.0.3
info:
  title: Boundless
  version: "1"
  description: |
    Prices options and notes on one to five assets, and options on bonds, by finite differences. The models are
    Black-Scholes, local volatility, Heston, uncertain volatility, hedging costs and Hull-White.
    Ask for a tolerance, and get a price within it, its Greeks and an error estimate.

    Times are in years from now, and dates are counted Actual/365 Fixed to the second. Rates and yields are
    continuously compounded. Rates, yields and volatilities are fractions: 0.3, not 30. Money is in any one unit,
    that of the spot. A singular name holds one number, and its plural holds one per asset.

    A body may have any `Content-Type`, and be UTF-8 or UTF-16, gzipped or not. Enumerations are read in any letter case, and `null`
    stands for a field left out. A field that is unknown, repeated or has no meaning in its request is refused.
    Every answer carries an `X-Request-Id` header, and every error is an RFC 9457 problem.
servers:
  - url: /
    description: The server that sent this document.
security:
  - {}
  - ApiKey: []
tags:
  - {name: Pricing, description: "Prices, Greeks and implied volatilities."}
  - {name: Operations, description: "Probes, metrics and documents, which need no key."}

paths:
  /v1/price:
    post:
      operationId: price
      tags: [Pricing]
      summary: Price one option
      description: |
        Refines a grid until the price is within the tolerance, and gives the Greeks that were asked for.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PriceRequest"}
            examples:
              european:
                summary: A European call
                value:
                  option: {type: call, strike: 100, expiry: 1}
                  market: {spot: 100, volatility: 0.3, rate: 0.03}
              american:
                summary: An American put with a cash dividend, by dates
                value:
                  id: ACME-2027-03-P95
                  option: {type: put, strike: 95, expiry_date: "2027-03-19T16:00:00-04:00", exercise: american}
                  market:
                    valuation_date: "2026-09-21"
                    spot: 100
                    volatility: 0.25
                    rate: 0.04
                    dividends: [{date: "2026-12-10", amount: 1.2}]
                  greek_units: trader
                  method: {tolerance: 0.001}
              barrier:
                summary: A down-and-out call beside its closed form
                value:
                  option: {type: call, strike: 100, expiry: 0.5, barrier: {knock: out, lower: 90, rebate: 1}}
                  market: {spot: 100, volatility: 0.25, rate: 0.05}
                  compare: true
              spread:
                summary: A spread on two assets
                value:
                  option: {type: call, payoff: basket, weights: [1, -1], strike: 5, expiry: 1}
                  market:
                    assets: [{spot: 110, volatility: 0.3}, {spot: 100, volatility: 0.2, dividend_yield: 0.01}]
                    correlation: 0.5
                    rate: 0.03
              curves:
                summary: A butterfly under rate and volatility curves
                value:
                  option:
                    payoff: custom
                    expiry: 1
                    points: [{spot: 80, value: 0}, {spot: 90, value: 0}, {spot: 100, value: 10}, {spot: 110, value: 0}, {spot: 120, value: 0}]
                  market:
                    spot: 100
                    rate_curve: [{time: 0.5, rate: 0.03}, {time: 2, rate: 0.035}]
                    volatility_curve: [{time: 0.25, volatility: 0.28}, {time: 1, volatility: 0.24}]
              asian:
                summary: An Asian call with three past fixings
                value:
                  option: {payoff: average_price, type: call, strike: 80, expiry: 0.75, fixing_count: 9, past_fixings: [78.2, 81.5, 83.1]}
                  market: {underlying: future, spot: 82, volatility: 0.35, rate: 0.04}
                  greeks: [delta]
              note:
                summary: An autocallable note
                value:
                  option:
                    payoff: autocallable
                    expiry: 1
                    notional: 100
                    initial_spots: [100]
                    observations: [{time: 0.5, call_level: 1, call_coupon: 0.04}, {time: 1, call_level: 1, call_coupon: 0.08}]
                    knock_in: {level: 0.6}
                  market: {spot: 100, volatility: 0.25, rate: 0.03}
                  greeks: [delta]
              heston:
                summary: A put under Heston
                value:
                  option: {type: put, strike: 100, expiry: 1}
                  market:
                    spot: 100
                    rate: 0.03
                    heston: {variance: 0.04, long_run_variance: 0.05, mean_reversion: 2, volatility_of_variance: 0.4, correlation: -0.6}
                  method: {scheme: auto}
              costs:
                summary: The seller's price of a call that is hedged weekly at a cost
                value:
                  option: {type: call, strike: 100, expiry: 0.5}
                  market: {spot: 100, volatility: 0.25, rate: 0.03, transaction_costs: {rate: 0.002, rehedge_interval: 0.0192, side: ask}}
                  greeks: [delta]
              swaption:
                summary: A Bermudan payer swaption under Hull-White
                value:
                  option:
                    payoff: bond
                    type: put
                    strike: 100
                    expiry: 2
                    exercise: bermudan
                    exercise_times: [1, 2]
                    cash_flows: [{time: 2, amount: 4}, {time: 3, amount: 104}]
                  market: {rate: 0.04, hull_white: {mean_reversion: 0.03, volatility: 0.01}}
              grid:
                summary: A paper's scheme on a grid set by hand
                value:
                  option: {type: call, strike: 100, expiry: 1}
                  market: {spot: 100, volatility: 0.3, rate: 0.03}
                  greeks: [delta, gamma]
                  method: {scheme: explicit, grid: {step: 1}}
      responses:
        "200":
          description: The price.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PriceResult"}
              examples:
                european: {$ref: "#/components/examples/price.european"}
                american: {$ref: "#/components/examples/price.american"}
                barrier: {$ref: "#/components/examples/price.barrier"}
                spread: {$ref: "#/components/examples/price.spread"}
                curves: {$ref: "#/components/examples/price.curves"}
                asian: {$ref: "#/components/examples/price.asian"}
                note: {$ref: "#/components/examples/price.note"}
                heston: {$ref: "#/components/examples/price.heston"}
                costs: {$ref: "#/components/examples/price.costs"}
                swaption: {$ref: "#/components/examples/price.swaption"}
                grid: {$ref: "#/components/examples/price.grid"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/price/batch:
    post:
      operationId: priceBatch
      tags: [Pricing]
      summary: Price many options
      description: |
        Prices the requests on all cores and answers in their order. A request that fails spoils no other: its
        result holds `error`, whose pointers start at that request. The deadline is for the whole batch.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PriceBatchRequest"}
            examples:
              straddle:
                summary: A call and a put
                value:
                  requests:
                    - id: call
                      option: {type: call, strike: 100, expiry: 1}
                      market: {spot: 100, volatility: 0.3, rate: 0.03}
                    - id: put
                      option: {type: put, strike: 100, expiry: 1}
                      market: {spot: 100, volatility: 0.3, rate: 0.03}
      responses:
        "200":
          description: One result for each request.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PriceBatchResult"}
              examples:
                straddle: {$ref: "#/components/examples/priceBatch.straddle"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/implied-volatility:
    post:
      operationId: impliedVolatility
      tags: [Pricing]
      summary: Find the volatility that gives a price
      description: |
        For a vanilla on one asset with no barrier, under the same model as `/v1/price`. The market has no volatility.
        A price that no volatility gives, or that many give, is refused with the bounds.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ImpliedVolatilityRequest"}
            examples:
              american:
                summary: An American put
                value:
                  option: {type: put, strike: 100, expiry: 1, exercise: american}
                  market: {spot: 100, rate: 0.05}
                  price: 9.87
      responses:
        "200":
          description: The volatility, and the price and Greeks at it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ImpliedVolatilityResult"}
              examples:
                american: {$ref: "#/components/examples/impliedVolatility.american"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/implied-volatility/batch:
    post:
      operationId: impliedVolatilityBatch
      tags: [Pricing]
      summary: Find many implied volatilities
      description: |
        Works as `/v1/price/batch` does.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ImpliedVolatilityBatchRequest"}
            examples:
              smile:
                summary: Two strikes
                value:
                  requests:
                    - option: {type: put, strike: 90, expiry: 0.5}
                      market: {spot: 100, rate: 0.03}
                      price: 3.1
                      greeks: []
                    - option: {type: call, strike: 110, expiry: 0.5}
                      market: {spot: 100, rate: 0.03}
                      price: 3.4
                      greeks: []
      responses:
        "200":
          description: One result for each request.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ImpliedVolatilityBatchResult"}
              examples:
                smile: {$ref: "#/components/examples/impliedVolatilityBatch.smile"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/ladder:
    post:
      operationId: ladder
      tags: [Pricing]
      summary: Price one option at many spots
      description: |
        Gives price, delta and gamma at each spot of the first asset, each price within the tolerance.
        Asking for other Greeks, or to compare, earns the warning `field_unused`.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/LadderRequest"}
            examples:
              call:
                summary: A call around its strike
                value:
                  option: {type: call, strike: 100, expiry: 1}
                  market: {spot: 100, volatility: 0.3, rate: 0.03}
                  spots: [80, 90, 100, 110, 120]
      responses:
        "200":
          description: One point for each spot.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/LadderResult"}
              examples:
                call: {$ref: "#/components/examples/ladder.call"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/convergence:
    post:
      operationId: convergence
      tags: [Pricing]
      summary: Watch a scheme converge
      description: |
        Solves on ever finer grids, with the spacing h halved each time and no extrapolation. Errors are against the
        closed form where one exists, and else against the finest level. Asking for Greeks earns the warning `field_unused`.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ConvergenceRequest"}
            examples:
              call:
                summary: Four levels of the default scheme
                value:
                  option: {type: call, strike: 100, expiry: 1}
                  market: {spot: 100, volatility: 0.3, rate: 0.03}
                  levels: 4
      responses:
        "200":
          description: One row for each level.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ConvergenceResult"}
              examples:
                call: {$ref: "#/components/examples/convergence.call"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/chain:
    post:
      operationId: chain
      tags: [Pricing]
      summary: Find the volatilities and Greeks of a whole option chain
      description: |
        Takes a list of quotes, or a quote file in a form, and answers for each row and each expiry. The default scheme is `auto`.
        By default a volatility is within 1e-4, or within what the default price tolerance moves it by if that is more.
        With `Accept: text/csv` or `?format=csv` the answer is one table, and the header `X-Warnings` has the codes of any warnings.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
        - {name: format, in: query, description: The answer's format. It overrides Accept., schema: {type: string, enum: [json, csv]}}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ChainRequest"}
            examples:
              american:
                summary: A call and a put, with the borrow cost that they imply
                value:
                  exercise: american
                  expiry_time: "16:00"
                  time_zone: America/New_York
                  imply_yield: true
                  market: {valuation_date: "2026-09-21T16:00:00-04:00", spot: 100, rate: 0.04}
                  quotes:
                    - {symbol: XYZ270319C00100000, bid: 8.9, ask: 9.1}
                    - {symbol: XYZ270319P00100000, bid: 7.7, ask: 7.9}
          multipart/form-data:
            schema: {$ref: "#/components/schemas/QuoteForm"}
      responses:
        "200":
          description: Each row, and each expiry.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ChainResult"}
              examples:
                american: {$ref: "#/components/examples/chain.american"}
            text/csv:
              schema: {type: string}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/local-volatility:
    post:
      operationId: localVolatility
      tags: [Pricing]
      summary: Fit a local volatility that reprices an option chain
      description: |
        Takes a chain's request, and returns a market that every pricing route takes as it stands. The fit uses the
        quotes that are out of the money, with a price and, where there are bids, one above 0. It takes up to 200 live
        expiries. The same request gives the same bytes. Rows have Greeks only if `greeks` lists some.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ChainRequest"}
            examples:
              skew:
                summary: Three quotes of one expiry
                value:
                  exercise: european
                  market: {spot: 100, rate: 0.03}
                  quotes:
                    - {type: put, strike: 90, expiry: 0.5, bid: 2.0, ask: 2.1}
                    - {type: put, strike: 100, expiry: 0.5, bid: 5.25, ask: 5.35}
                    - {type: call, strike: 110, expiry: 0.5, bid: 2.3, ask: 2.4}
          multipart/form-data:
            schema: {$ref: "#/components/schemas/QuoteForm"}
      responses:
        "200":
          description: The market, and how it prices each quote.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/FitResult"}
              examples:
                skew: {$ref: "#/components/examples/localVolatility.skew"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/portfolio:
    post:
      operationId: portfolio
      tags: [Pricing]
      summary: Value a portfolio, today and in scenarios
      description: |
        Gives the net value and Greeks of positions on one underlying, and their value in every combination of
        a spot shift, a volatility shift and days forward. A bad position refuses the whole request.
        The default scheme is `auto`. `method.tolerance` is on the price of one unit, and in scenarios its default is ten times the usual.
      parameters:
        - $ref: "#/components/parameters/Timeout"
        - $ref: "#/components/parameters/RequestID"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PortfolioRequest"}
            examples:
              collar:
                summary: Shares with a put bought and a call sold
                value:
                  id: collar
                  market: {valuation_date: "2026-09-21", spot: 100, rate: 0.03}
                  positions:
                    - {id: shares, quantity: 500}
                    - id: floor
                      quantity: 5
                      multiplier: 100
                      volatility: 0.28
                      option: {type: put, strike: 90, expiry_date: "2027-03-19", exercise: american}
                    - id: cap
                      quantity: -5
                      multiplier: 100
                      price: 3.4
                      option: {type: call, strike: 110, expiry_date: "2027-03-19", exercise: american}
                  scenarios: {spot_shifts: [-0.2, 0, 0.2], volatility_shifts: [0, 0.1], days: [0, 14]}
      responses:
        "200":
          description: The whole, each position, and each scenario.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PortfolioResult"}
              examples:
                collar: {$ref: "#/components/examples/portfolio.collar"}
        "400": {$ref: "#/components/responses/NotJSON"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Overloaded"}
        "504": {$ref: "#/components/responses/DeadlinePassed"}
        default: {$ref: "#/components/responses/Failed"}

  /v1/schemes:
    get:
      operationId: listSchemes
      tags: [Pricing]
      summary: List what each scheme prices, and the limits in force
      responses:
        "200":
          description: The schemes, the default first.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Catalogue"}
              examples:
                answer: {$ref: "#/components/examples/listSchemes.answer"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        default: {$ref: "#/components/responses/Failed"}

  /healthz:
    get:
      operationId: getHealth
      tags: [Operations]
      summary: Liveness
      security: []
      responses:
        "200":
          description: The process serves, also during a drain.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Health"}
              examples:
                answer: {$ref: "#/components/examples/getHealth.answer"}

  /readyz:
    get:
      operationId: getReadiness
      tags: [Operations]
      summary: Readiness
      security: []
      responses:
        "200":
          description: The replica wants requests.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Health"}
              examples:
                answer: {$ref: "#/components/examples/getReadiness.answer"}
        "503":
          description: The replica is shutting down.
          content:
            application/problem+json:
              schema: {$ref: "#/components/schemas/Problem"}

  /metrics:
    get:
      operationId: getMetrics
      tags: [Operations]
      summary: Prometheus metrics
      security: []
      responses:
        "200":
          description: The metrics, in Prometheus's text format.
          content:
            text/plain:
              schema: {type: string}
              example: "# TYPE go_goroutines gauge"

  /openapi.yaml:
    get:
      operationId: getSpecification
      tags: [Operations]
      summary: This document
      security: []
      responses:
        "200":
          description: The OpenAPI document.
          content:
            # With a schema, generated clients would need a YAML library for this route alone.
            application/yaml:
              example: "openapi: 3.0.3"

  /docs:
    get:
      operationId: getReference
      tags: [Operations]
      summary: This document, rendered
      security: []
      responses:
        "200":
          description: A page that needs no other server.
          content:
            text/html:
              schema: {type: string}
              example: "<title>Boundless: API reference</title>"

  /:
    get:
      operationId: getPricingPage
      tags: [Operations]
      summary: The pricing page
      security: []
      responses:
        "200":
          description: A form with plots, for a browser.
          content:
            text/html:
              schema: {type: string}
              example: "<title>Boundless: option pricing</title>"

components:
  securitySchemes:
    ApiKey:
      type: http
      scheme: bearer
      description: Needed under `/v1` only if the server was started with API keys.

  parameters:
    Timeout:
      name: X-Timeout-Seconds
      in: header
      description: A deadline in seconds from the request's arrival. It can only shorten the server's own.
      schema: {type: number, format: double, minimum: 0, exclusiveMinimum: true}
      example: 20
    RequestID:
      name: X-Request-Id
      in: header
      description: >-
        Echoed and logged, after dropping all but letters, digits and `-_.:/+=` and cutting it to 128.
        The server makes one if there is none.
      schema: {type: string}
      example: desk-7.42

  responses:
    NotJSON:
      description: The body is not JSON or is nested too deep, or a header is malformed.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Bad Request
            status: 400
            code: malformed_json
            detail: "the body cannot be read as JSON: line 1, column 11: expected a value, found 'N'; JSON has no NaN"
            request_id: 5f3a9c0e7b1d2468
    Unauthorized:
      description: The server wants an API key, and the request has no valid one.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Unauthorized
            status: 401
            code: unauthorized
            detail: "send a valid API key in the header Authorization: Bearer KEY"
            request_id: 5f3a9c0e7b1d2468
    TooLarge:
      description: The body or the batch is over a limit that `/v1/schemes` states.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Request Entity Too Large
            status: 413
            code: too_large
            detail: "the batch has more than 10000 requests; split it"
            request_id: 5f3a9c0e7b1d2468
    Refused:
      description: >-
        A field is missing, unknown, repeated, contradictory or out of range; the scheme cannot price the contract;
        a hand-set grid is unstable or over the work limit; or the price fixes no volatility.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Unprocessable Entity
            status: 422
            code: out_of_range
            detail: "/market/volatility must be from 0 to 5, not 30; it is a fraction, so 30% is 0.3"
            errors:
              - pointer: /market/volatility
                code: out_of_range
                detail: must be from 0 to 5, not 30; it is a fraction, so 30% is 0.3
            request_id: 5f3a9c0e7b1d2468
    Overloaded:
      description: There is no room for the request now. It is safe to send again.
      headers:
        Retry-After:
          description: Seconds to wait before the next try.
          required: true
          schema: {type: integer}
          example: 1
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Service Unavailable
            status: 503
            code: overloaded
            detail: "the server has no room for this much work now; try again shortly"
            request_id: 5f3a9c0e7b1d2468
    DeadlinePassed:
      description: The server's deadline passed, or the client's shorter one.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Gateway Timeout
            status: 504
            code: deadline_passed
            detail: "the deadline passed; ask for a looser tolerance, fewer Greeks, a smaller batch or more time"
            request_id: 5f3a9c0e7b1d2468
    Failed:
      description: A wrong method (405), a body that came too slowly (408) or in an unknown encoding (415), long headers (431), or a fault of the server (500).
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Internal Server Error
            status: 500
            code: internal_error
            detail: "the server failed; its log has the cause under this request_id"
            request_id: 5f3a9c0e7b1d2468

  schemas:
    PriceRequest:
      type: object
      description: One option in one market.
      required: [option, market]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        option: {$ref: "#/components/schemas/CompleteOption"}
        market: {$ref: "#/components/schemas/CompleteMarket"}
        greeks: {$ref: "#/components/schemas/WantedGreeks"}
        greek_units: {$ref: "#/components/schemas/GreekUnits"}
        method: {$ref: "#/components/schemas/Method"}
        compare: {$ref: "#/components/schemas/Compare"}

    ImpliedVolatilityRequest:
      type: object
      description: A price request with a quoted price and no volatility.
      required: [option, market, price]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        option: {$ref: "#/components/schemas/CompleteOption"}
        market: {$ref: "#/components/schemas/MarketWithSpot"}
        greeks: {$ref: "#/components/schemas/WantedGreeks"}
        greek_units: {$ref: "#/components/schemas/GreekUnits"}
        method: {$ref: "#/components/schemas/Method"}
        compare: {$ref: "#/components/schemas/Compare"}
        price:
          type: number
          format: double
          description: The option's quoted price, in money.
          example: 9.87

    LadderRequest:
      type: object
      description: A price request with the spots to price it at.
      required: [option, market, spots]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        option: {$ref: "#/components/schemas/CompleteOption"}
        market: {$ref: "#/components/schemas/CompleteMarket"}
        greeks: {$ref: "#/components/schemas/WantedGreeks"}
        greek_units: {$ref: "#/components/schemas/GreekUnits"}
        method: {$ref: "#/components/schemas/Method"}
        compare: {$ref: "#/components/schemas/Compare"}
        spots:
          type: array
          items: {type: number, format: double}
          minItems: 1
          description: Spots of the first asset, in money and in any order; up to 1,000 by default.
          example: [90, 100, 110]

    ConvergenceRequest:
      type: object
      description: A price request with a number of grids. With `method.grid`, that grid is the first.
      required: [option, market, levels]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        option: {$ref: "#/components/schemas/CompleteOption"}
        market: {$ref: "#/components/schemas/CompleteMarket"}
        greeks: {$ref: "#/components/schemas/WantedGreeks"}
        greek_units: {$ref: "#/components/schemas/GreekUnits"}
        method: {$ref: "#/components/schemas/Method"}
        compare: {$ref: "#/components/schemas/Compare"}
        levels:
          type: integer
          minimum: 2
          maximum: 16
          description: How many grids to solve. The work limit may allow fewer.
          example: 4

    PortfolioRequest:
      type: object
      description: >-
        Positions on one underlying. The market needs a volatility only if an option has neither a volatility nor a
        price.
      required: [market, positions]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        market: {$ref: "#/components/schemas/MarketWithSpot"}
        positions:
          type: array
          items: {$ref: "#/components/schemas/Position"}
          minItems: 1
          maxItems: 10000
          description: What is held.
          example: [{quantity: 100}]
        scenarios: {$ref: "#/components/schemas/Scenarios"}
        greeks: {$ref: "#/components/schemas/WantedGreeks"}
        greek_units: {$ref: "#/components/schemas/GreekUnits"}
        method: {$ref: "#/components/schemas/Method"}

    Position:
      type: object
      description: >-
        A quantity of one option, or with no option of the underlying, which is worth `spot` even if it is a future.
      required: [quantity]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        quantity:
          type: number
          format: double
          description: How many are held, and negative for a short position.
          example: -2
        multiplier:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          description: The units in each of them, such as 100 shares to a contract. The default is 1.
          example: 100
        option: {$ref: "#/components/schemas/CompleteOption"}
        volatility:
          type: number
          format: double
          minimum: 0
          maximum: 20
          description: A constant volatility for this option, in place of the market's model. Not with `price`.
          example: 0.34
        price:
          type: number
          format: double
          description: >-
            The price of one unit of a vanilla option, which is then valued at the volatility that this implies.
          example: 6.1

    Scenarios:
      type: object
      description: Every combination of three lists, up to 100,000. A list left out is `[0]`.
      additionalProperties: false
      properties:
        spot_shifts:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: Fractions above -1. The spot is multiplied by 1 + the shift.
          example: [-0.1, 0, 0.1]
        volatility_shifts:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: Added to every volatility, curve and surface, which stop at 0.
          example: [0, 0.05]
        days:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: Calendar days forward, whole or not. Dates, curves and surfaces stay fixed in calendar time.
          example: [0, 30]

    Premium:
      type: string
      enum: [money, underlying]
      x-enum-varnames: [PremiumMoney, PremiumUnderlying]
      description: >-
        What a chain's prices are in. `underlying` is for fractions of the underlying's price, as coins are quoted.
        The answer is in money.
      example: money

    DateOrder:
      type: string
      enum: [mdy, dmy]
      x-enum-varnames: [DateOrderMdy, DateOrderDmy]
      description: The order of month and day in a date such as 03/04/2027, where the quotes do not settle it.
      example: mdy

    VolatilityUnit:
      type: string
      enum: [fraction, percent]
      x-enum-varnames: [VolatilityUnitFraction, VolatilityUnitPercent]
      description: >-
        The unit of the quotes' volatilities. By default a file's are in percent if they end in % or their median is
        above 5, and a list's are fractions.
      example: fraction

    QuoteStatus:
      type: string
      enum: [ok, below_floor, above_ceiling, no_quote, expired, invalid]
      x-enum-varnames: [QuoteStatusOk, QuoteStatusBelowFloor, QuoteStatusAboveCeiling, QuoteStatusNoQuote,
        QuoteStatusExpired, QuoteStatusInvalid]
      description: >-
        Whether a row has an implied volatility, or why not. `below_floor` is a price with no time value, and
        `above_ceiling` one that no volatility reaches.
      example: ok

    Quote:
      type: object
      description: >-
        One option of a chain. It needs `type`, `strike` and an expiry, or else a `symbol`. A quote that cannot be
        read is `invalid`, and spoils no other.
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        symbol:
          type: string
          description: An OCC or a Deribit symbol. It is the default `id`, and its root chooses the time of expiry.
          example: SPY270319P00450000
        type: {$ref: "#/components/schemas/OptionType"}
        strike:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          description: The strike, in money.
          example: 450
        expiry:
          type: number
          format: double
          maximum: 100
          description: Years from the valuation. A row at 0 or below has expired.
          example: 0.25
        expiry_date:
          type: string
          description: The expiry as a date, which takes `expiry_time`, or as a timestamp.
          example: "2027-03-19"
        bid:
          type: number
          format: double
          minimum: 0
          description: >-
            The price is the mean of the bid and the ask, if the ask is above 0 and not below the bid. A bid of 0 is a
            bid.
          example: 4.1
        ask:
          type: number
          format: double
          minimum: 0
          description: See `bid`.
          example: 4.3
        price:
          type: number
          format: double
          minimum: 0
          description: Used where there is no mean of bid and ask.
          example: 4.2
        volatility:
          type: number
          format: double
          minimum: 0
          description: Used where there is no price. The result's price is then the model's.
          example: 0.25
        underlying_price:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          description: This row's spot or future, used where the market has no `spot`.
          example: 451.2

    ChainRequest:
      type: object
      description: >-
        Quotes on one underlying. The market needs no volatility. If it has one, that prices the rows that bring
        nothing of their own.
      example:
        exercise: american
        expiry_time: "16:00"
        time_zone: America/New_York
        market: {valuation_date: "2026-09-21T16:00:00-04:00", spot: 100, rate: 0.04}
      required: [market, exercise]
      additionalProperties: false
      properties:
        id: {$ref: "#/components/schemas/Label"}
        market: {$ref: "#/components/schemas/MarketWithRate"}
        exercise: {$ref: "#/components/schemas/Exercise"}
        quotes:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/Quote"}
          maxItems: 100000
          description: Required, unless a form brings a quote file.
          example: [{symbol: SPY270319P00450000, bid: 4.1, ask: 4.3}]
        expiry_time:
          type: string
          description: The time of day of every expiry that is a bare date. Without it such a date is midnight UTC.
          example: "16:00"
        expiry_time_by_root:
          type: object
          additionalProperties: {type: string}
          description: Exceptions to `expiry_time`, by a symbol's whole root.
          example: {SPX: "09:30"}
        time_zone:
          type: string
          description: The IANA zone of `expiry_time`, and of any timestamp that has none.
          example: America/New_York
        imply_yield:
          type: boolean
          description: >-
            Price each expiry with the dividend yield at which its calls and puts near the money agree. Refused on a
            future.
          example: true
        premium: {$ref: "#/components/schemas/Premium"}
        columns:
          type: object
          additionalProperties: {type: string}
          description: >-
            For a file, the header that feeds a field of a quote, or "" for none. For `type` and `expiry_date` it may
            be the value of every row. `root`, `days_to_expiry` and `strike_thousandths` are fields too.
          example: {strike: K}
        date_order: {$ref: "#/components/schemas/DateOrder"}
        volatility_unit: {$ref: "#/components/schemas/VolatilityUnit"}
        greeks: {$ref: "#/components/schemas/WantedGreeks"}
        greek_units: {$ref: "#/components/schemas/GreekUnits"}
        method: {$ref: "#/components/schemas/Method"}

    QuoteForm:
      type: object
      description: A quote file, with the request that says how to price it.
      required: [request]
      properties:
        request: {$ref: "#/components/schemas/ChainRequest"}
        quotes:
          type: string
          format: binary
          description: A table of quotes as CSV or the like, perhaps gzipped.
          example: "symbol,bid,ask"

    QuoteError:
      type: object
      description: Why a row is invalid.
      required: [code, detail]
      properties:
        code: {$ref: "#/components/schemas/ErrorCode"}
        detail:
          type: string
          description: Where the fault is, and what.
          example: 'line 7, column "Bid": "x" is no number'
        pointer:
          type: string
          description: The field at fault, as a JSON Pointer into the request.
          example: /quotes/3/strike
        line:
          type: integer
          description: The line of a quote file, from 1.
          example: 7
        column:
          type: string
          description: The header of a quote file's column.
          example: Bid

    QuoteResult:
      type: object
      description: One row of a chain. Each number is there only where it exists.
      required: [status]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        type: {$ref: "#/components/schemas/OptionType"}
        strike:
          type: number
          format: double
          description: As understood.
          example: 450
        expiry:
          type: number
          format: double
          description: Years from the valuation.
          example: 0.25
        price:
          type: number
          format: double
          description: The quoted price in money, or else the model's.
          example: 4.2
        bid:
          type: number
          format: double
          description: The quoted bid, in money.
          example: 4.1
        ask:
          type: number
          format: double
          description: The quoted ask, in money.
          example: 4.3
        status: {$ref: "#/components/schemas/QuoteStatus"}
        implied_volatility:
          type: number
          format: double
          description: The volatility that gives the price.
          example: 0.2513
        volatility_error:
          type: number
          format: double
          description: The estimate of its error.
          example: 0.00002
        bid_volatility:
          type: number
          format: double
          description: The volatility that gives the bid.
          example: 0.2471
        ask_volatility:
          type: number
          format: double
          description: The volatility that gives the ask.
          example: 0.2555
        volatility:
          type: number
          format: double
          description: >-
            The one that gave the Greeks. A row with none of its own takes the opposite option's, or else the nearest
            strike's.
          example: 0.2513
        greeks: {$ref: "#/components/schemas/Greeks"}
        scheme:
          type: string
          description: The scheme that ran.
          example: cone
        interpolated:
          type: boolean
          description: True if the row was read from that scheme's solves of its neighbours. Only `auto` does so.
          example: true
        error: {$ref: "#/components/schemas/QuoteError"}

    ChainExpiry:
      type: object
      description: What the rows of one live expiry have in common.
      required: [expiry, dividend_yield]
      properties:
        expiry:
          type: number
          format: double
          description: Years from the valuation.
          example: 0.25
        expiry_date:
          type: string
          description: The same as a timestamp, if the market has a valuation date.
          example: "2027-03-19T16:00:00-04:00"
        forward:
          type: number
          format: double
          description: The forward of the spot, or of the median of the rows' own.
          example: 455.1
        dividend_yield:
          type: number
          format: double
          description: >-
            The mean yield up to this expiry, implied or the market's, on top of any cash dividends. It is 0 for a
            future.
          example: 0.004
        at_the_money_volatility:
          type: number
          format: double
          description: The volatility at the forward, between those of the nearest strikes.
          example: 0.24

    ChainResult:
      type: object
      description: A solved chain.
      required: [results, expiries, counts, elapsed_seconds]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        results:
          type: array
          items: {$ref: "#/components/schemas/QuoteResult"}
          description: One for each quote, in order.
          example: [{status: expired}]
        expiries:
          type: array
          items: {$ref: "#/components/schemas/ChainExpiry"}
          description: The live expiries, ascending.
          example: [{expiry: 0.25, dividend_yield: 0}]
        counts:
          type: object
          additionalProperties: {type: integer}
          description: How many rows have each status.
          example: {ok: 310, below_floor: 12}
        columns:
          type: object
          additionalProperties: {type: string}
          description: For a file, the header that fed each field.
          example: {strike: Strike}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}

    FitSummary:
      type: object
      description: How well the model holds the quotes that were used.
      required: [quotes_used, within_spread, rms_volatility_error, max_volatility_error]
      properties:
        quotes_used:
          type: integer
          description: How many quotes were used.
          example: 120
        within_spread:
          type: integer
          description: How many of them the model prices between the bid and the ask.
          example: 119
        rms_volatility_error:
          type: number
          format: double
          description: The root mean square of `model_volatility` less `implied_volatility`.
          example: 0.0008
        max_volatility_error:
          type: number
          format: double
          description: The largest size of that difference.
          example: 0.006

    FittedQuote:
      type: object
      description: One row of a fitted chain. The model's fields are there only if it is live.
      required: [used]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        type: {$ref: "#/components/schemas/OptionType"}
        strike:
          type: number
          format: double
          description: As understood.
          example: 450
        expiry:
          type: number
          format: double
          description: Years from the valuation.
          example: 0.25
        price:
          type: number
          format: double
          description: The quoted price in money, or else that of the quoted volatility.
          example: 4.2
        used:
          type: boolean
          description: True if the quote took part in the fit.
          example: true
        implied_volatility:
          type: number
          format: double
          description: The constant volatility that gives `price`.
          example: 0.2513
        model_price:
          type: number
          format: double
          description: >-
            What `/v1/price` gives in the fitted market, to a tenth of the quote's spread or, if it has none, to 1e-4 in
            volatility.
          example: 4.21
        model_volatility:
          type: number
          format: double
          description: The constant volatility that gives `model_price`, unless its time value is within its error.
          example: 0.2517
        within_spread:
          type: boolean
          description: True if the quote has a bid and an ask, and `model_price` lies between them.
          example: true
        greeks: {$ref: "#/components/schemas/Greeks"}
        error: {$ref: "#/components/schemas/QuoteError"}

    ArbitrageKind:
      type: string
      enum: [vertical, butterfly, calendar]
      x-enum-varnames: [ArbitrageKindVertical, ArbitrageKindButterfly, ArbitrageKindCalendar]
      description: Whether prices fail to be monotone in the strike, convex in the strike, or rising with the expiry.
      example: butterfly

    Arbitrage:
      type: object
      description: Quotes that no model can hold at once, even within their spreads.
      required: [kind, ids, rows]
      properties:
        kind: {$ref: "#/components/schemas/ArbitrageKind"}
        ids:
          type: array
          items: {$ref: "#/components/schemas/Label"}
          description: The quotes' ids, by expiry and then by strike. One that has none is given by its row.
          example: [P95, P100, P105]
        rows:
          type: array
          items: {type: integer}
          description: Their places in `results`, from 0.
          example: [11, 13, 15]

    FitResult:
      type: object
      description: A fitted chain.
      required: [fit, market, results, arbitrage]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        fit: {$ref: "#/components/schemas/FitSummary"}
        market: {$ref: "#/components/schemas/CompleteMarket"}
        results:
          type: array
          items: {$ref: "#/components/schemas/FittedQuote"}
          description: One for each quote, in order.
          example: [{used: false}]
        arbitrage:
          type: array
          items: {$ref: "#/components/schemas/Arbitrage"}
          description: What is wrong with the quotes themselves.
          example: [{kind: vertical, ids: [C100, C105], rows: [0, 1]}]
        columns:
          type: object
          additionalProperties: {type: string}
          description: For a file, the header that fed each field.
          example: {strike: Strike}
        warnings: {$ref: "#/components/schemas/Warnings"}

    PriceBatchRequest:
      type: object
      description: Many price requests.
      required: [requests]
      additionalProperties: false
      properties:
        requests:
          type: array
          items: {$ref: "#/components/schemas/PriceRequest"}
          description: Up to 10,000 by default.
          example: [{option: {type: call, strike: 100, expiry: 1}, market: {spot: 100, volatility: 0.3, rate: 0.03}}]

    ImpliedVolatilityBatchRequest:
      type: object
      description: Many implied-volatility requests.
      required: [requests]
      additionalProperties: false
      properties:
        requests:
          type: array
          items: {$ref: "#/components/schemas/ImpliedVolatilityRequest"}
          description: Up to 10,000 by default.
          example: [{option: {type: call, strike: 100, expiry: 1}, market: {spot: 100, rate: 0.03}, price: 13.28}]

    # The schemas from here to Label say which fields an object needs. A TypeScript client sees only the required
    # fields that a branch also lists under `properties`, and `x-go-type` keeps a Go client's plain structs.
    CompleteOption:
      type: object
      description: An option with its expiry, and the fields that its payoff needs.
      x-go-type: Option
      allOf:
        - {$ref: "#/components/schemas/Option"}
        - oneOf:
            - {required: [expiry], properties: {expiry: {}}}
            - {required: [expiry_date], properties: {expiry_date: {}}}
        - oneOf:
            - required: [type, strike]
              properties: {payoff: {enum: [vanilla, asset_or_nothing]}, type: {}, strike: {}}
            - required: [payoff, type, strike, cash]
              properties: {payoff: {enum: [cash_or_nothing]}, type: {}, strike: {}, cash: {}}
            - required: [payoff, type, strikes, cash]
              properties: {payoff: {enum: [cash_or_nothing]}, type: {}, strikes: {}, cash: {}}
            - required: [payoff, type, strike, power]
              properties: {payoff: {enum: [power, powered]}, type: {}, strike: {}, power: {}}
            - {required: [payoff, points], properties: {payoff: {enum: [custom]}, points: {}}}
            - {required: [payoff, type, strike], properties: {payoff: {enum: [max, min]}, type: {}, strike: {}}}
            - {required: [payoff, type, strikes], properties: {payoff: {enum: [max, min]}, type: {}, strikes: {}}}
            - required: [payoff, type, strike, weights]
              properties: {payoff: {enum: [basket]}, type: {}, strike: {}, weights: {}}
            - required: [payoff, type, strike]
              properties: {payoff: {enum: [average_price]}, type: {}, strike: {}}
              allOf: [{$ref: "#/components/schemas/FixingsToCome"}]
            - required: [payoff, type]
              properties: {payoff: {enum: [average_strike]}, type: {}}
              allOf: [{$ref: "#/components/schemas/FixingsToCome"}]
            - required: [payoff, notional, initial_spots, knock_in]
              properties: {payoff: {enum: [autocallable]}, notional: {}, initial_spots: {}, knock_in: {}}
            - required: [payoff, type, strike, cash_flows]
              properties: {payoff: {enum: [bond]}, type: {}, strike: {}, cash_flows: {}}

    MarketWithRate:
      type: object
      description: A market with a rate or a rate curve.
      x-go-type: Market
      allOf:
        - {$ref: "#/components/schemas/Market"}
        - oneOf:
            - {required: [rate], properties: {rate: {}}}
            - {required: [rate_curve], properties: {rate_curve: {}}}

    MarketWithSpot:
      type: object
      description: A market with a rate and the spot of one asset.
      x-go-type: Market
      allOf:
        - {$ref: "#/components/schemas/MarketWithRate"}
        - {required: [spot], properties: {spot: {}}}

    CompleteMarket:
      type: object
      description: A market with a rate, its underlyings and their model.
      x-go-type: Market
      allOf:
        - {$ref: "#/components/schemas/MarketWithRate"}
        - oneOf:
            - {required: [spot, volatility], properties: {spot: {}, volatility: {}}}
            - {required: [spot, volatility_curve], properties: {spot: {}, volatility_curve: {}}}
            - {required: [spot, local_volatility], properties: {spot: {}, local_volatility: {}}}
            - {required: [spot, heston], properties: {spot: {}, heston: {}}}
            - {required: [spot, volatility_range], properties: {spot: {}, volatility_range: {}}}
            - {required: [assets, correlation], properties: {assets: {}, correlation: {}}}
            - {required: [assets, correlations], properties: {assets: {}, correlations: {}}}
            - {required: [hull_white], properties: {hull_white: {}}}

    CompleteDividend:
      type: object
      description: A dividend with its time and its size.
      x-go-type: Dividend
      allOf:
        - {$ref: "#/components/schemas/Dividend"}
        - {$ref: "#/components/schemas/TimeOrDate"}
        - oneOf:
            - {required: [amount], properties: {amount: {}}}
            - {required: [fraction], properties: {fraction: {}}}

    CompleteRatePoint:
      type: object
      description: A point of a curve with its time or its date.
      x-go-type: RatePoint
      allOf:
        - {$ref: "#/components/schemas/RatePoint"}
        - {$ref: "#/components/schemas/TimeOrDate"}

    CompleteYieldPoint:
      type: object
      description: A point of a curve with its time or its date.
      x-go-type: YieldPoint
      allOf:
        - {$ref: "#/components/schemas/YieldPoint"}
        - {$ref: "#/components/schemas/TimeOrDate"}

    CompleteVolatilityPoint:
      type: object
      description: A point of a curve with its time or its date.
      x-go-type: VolatilityPoint
      allOf:
        - {$ref: "#/components/schemas/VolatilityPoint"}
        - {$ref: "#/components/schemas/TimeOrDate"}

    CompleteBarrier:
      type: object
      description: A barrier with at least one level.
      x-go-type: Barrier
      allOf:
        - {$ref: "#/components/schemas/Barrier"}
        - oneOf:
            - {required: [lower], properties: {lower: {}}}
            - {required: [upper], properties: {upper: {}}, not: {required: [lower]}}

    CompleteObservation:
      type: object
      description: An observation with its time or its date.
      x-go-type: Observation
      allOf:
        - {$ref: "#/components/schemas/Observation"}
        - {$ref: "#/components/schemas/TimeOrDate"}

    CompleteCashFlow:
      type: object
      description: A cash flow with its time or its date.
      x-go-type: CashFlow
      allOf:
        - {$ref: "#/components/schemas/CashFlow"}
        - {$ref: "#/components/schemas/TimeOrDate"}

    FixingsToCome:
      description: One of `fixing_times`, `fixing_dates` and `fixing_count` is required.
      x-go-type: any
      oneOf:
        - {required: [fixing_times], properties: {fixing_times: {}}}
        - {required: [fixing_dates], properties: {fixing_dates: {}}}
        - {required: [fixing_count], properties: {fixing_count: {}}}

    TimeOrDate:
      description: Either `time` or `date` is required.
      x-go-type: any
      oneOf:
        - {required: [time], properties: {time: {}}}
        - {required: [date], properties: {date: {}}}

    CompleteLocalVolatility:
      type: object
      description: A surface with its times or its dates.
      x-go-type: LocalVolatility
      allOf:
        - {$ref: "#/components/schemas/LocalVolatility"}
        - oneOf:
            - {required: [times], properties: {times: {}}}
            - {required: [dates], properties: {dates: {}}}

    Label:
      type: string
      maxLength: 1024
      description: Any text of up to 1,024 bytes, which the answer echoes. A number is read too, and echoed as one.
      example: ACME-2027-03-P95

    # Other optional lists are plain slices in Go clients. This one stays a pointer, as empty differs from absent.
    WantedGreeks:
      type: array
      items: {$ref: "#/components/schemas/Greek"}
      description: The Greeks to compute. Left out, it means all up to `correlation`. An empty list is the cheapest.
      example: [delta, vega]

    Greek:
      type: string
      enum: [delta, gamma, theta, vega, rho, correlation, vanna, volga, charm, dividend_rho, decay]
      x-enum-varnames: [GreekDelta, GreekGamma, GreekTheta, GreekVega, GreekRho, GreekCorrelation, GreekVanna,
        GreekVolga, GreekCharm, GreekDividendRho, GreekDecay]
      description: >-
        A sensitivity. `correlation` needs several assets. Those after it need one asset, and are given only when
        named.
      example: delta

    GreekUnits:
      type: string
      enum: [plain, trader]
      x-enum-varnames: [GreekUnitsPlain, GreekUnitsTrader]
      description: >-
        `plain`, the default, is per 1.00 and per year. `trader` is per 1% of a volatility, rate, yield or
        correlation, and per calendar day.
      example: plain

    Compare:
      type: boolean
      description: Adds `analytic` to the answer where a closed form exists, and else a warning.
      example: true

    Option:
      type: object
      description: The contract. It needs `expiry` or `expiry_date`, and the fields that its payoff names.
      additionalProperties: false
      properties:
        type: {$ref: "#/components/schemas/OptionType"}
        payoff: {$ref: "#/components/schemas/Payoff"}
        strike:
          type: number
          format: double
          description: K, in money, for all assets. Only a basket's may be negative.
          example: 100
        strikes:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          maxItems: 5
          description: One strike per asset, in money, in place of `strike` for max, min and cash_or_nothing.
          example: [100, 95]
        expiry:
          type: number
          format: double
          minimum: 0
          maximum: 100
          description: Years from now. At 0 the price is the payoff.
          example: 1
        expiry_date:
          type: string
          description: A date (midnight UTC) or a timestamp with its zone, in place of `expiry`.
          example: "2027-03-19"
        exercise: {$ref: "#/components/schemas/Exercise"}
        exercise_times:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: >-
            A Bermudan's exercise times, in years, up to expiry and in any order. Expiry is always one, and today
            never.
          example: [0.25, 0.5, 0.75]
        exercise_dates:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: string}
          minItems: 1
          description: Dates or timestamps, in place of `exercise_times`.
          example: ["2026-12-18", "2027-03-19"]
        exercise_from:
          type: number
          format: double
          minimum: 0
          maximum: 100
          description: The first time at which an American may be exercised, in years. The default is now.
          example: 0.25
        cash:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          description: What cash_or_nothing pays, in money.
          example: 100
        power:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 100
          description: The exponent p of power and powered. The spot to this power must lie from 1e-100 to 1e100.
          example: 2
        weights:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 2
          maxItems: 5
          description: A basket's units of each asset, of any signs and not all 0. [1, -1] is a spread.
          example: [1, -1]
        points:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/PayoffPoint"}
          minItems: 2
          description: >-
            The corners of a custom payoff, in ascending order of spot. The end segments are extended, and a spot
            given twice is a jump.
          example: [{spot: 90, value: 0}, {spot: 100, value: 0}, {spot: 110, value: 10}]
        barrier: {$ref: "#/components/schemas/CompleteBarrier"}
        exercise_from_date:
          type: string
          description: A date or a timestamp, in place of `exercise_from`.
          example: "2026-12-18"
        cash_flows:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/CompleteCashFlow"}
          minItems: 1
          description: The payments of the bond, in any order, for the `bond` payoff.
          example: [{time: 2, amount: 3}, {time: 3, amount: 103}]
        notional:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          description: An autocallable's face amount, in money.
          example: 100
        initial_spots:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          maxItems: 3
          description: Each asset's spot when the note was struck. W is the least of spot / initial spot.
          example: [100]
        observations:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/CompleteObservation"}
          description: The dates on which a note may pay a coupon or be called, by rising time.
          example: [{time: 0.5, call_level: 0.95, call_coupon: 0.04}]
        memory:
          type: boolean
          description: Whether a note's coupon brings with it those missed since the last one paid.
          example: true
        missed_coupons:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: With `memory`, the sum of the coupons missed before today, as a fraction of the notional.
          example: 0.02
        knock_in: {$ref: "#/components/schemas/KnockIn"}
        put_strike:
          type: number
          format: double
          minimum: 0.000001
          maximum: 5
          description: A note that has knocked in pays notional x min(W / put_strike, 1) at expiry. The default is 1.
          example: 1
        final_coupon:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: A note that has not knocked in pays notional x (1 + final_coupon) at expiry. The default is 0.
          example: 0.08
        average: {$ref: "#/components/schemas/Average"}
        fixing_times:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          description: >-
            An Asian option's fixings still to come, in years, after now and up to expiry, in any order. A time given
            twice counts twice.
          example: [0.25, 0.5, 0.75, 1]
        fixing_dates:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: string}
          description: Dates or timestamps, in place of `fixing_times`.
          example: ["2026-12-18", "2027-03-19"]
        fixing_count:
          type: integer
          minimum: 0
          description: >-
            In place of `fixing_times`, a count n for the times k expiry / n, with k from 1 to n. It may be 0 if there
            are past fixings.
          example: 12
        past_fixings:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          description: The spots at an Asian option's past fixings, in money. Greeks hold them still.
          example: [98.5, 101.2]

    Observation:
      type: object
      description: >-
        A date of an autocallable, with `time` or `date`. Any coupon is paid first, and then the note may be called.
      additionalProperties: false
      properties:
        time:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 100
          description: Years from now, up to expiry.
          example: 0.5
        date:
          type: string
          description: A date or a timestamp, in place of `time`.
          example: "2027-03-19"
        coupon:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The fraction of the notional that is paid if W is at least `coupon_level`.
          example: 0.02
        coupon_level:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The least W at which the coupon is paid. The default is 0.
          example: 0.7
        call_level:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The least W at which the note ends, and pays notional x (1 + call_coupon).
          example: 0.95
        call_coupon:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The fraction of the notional that a call pays beside it. The default is 0.
          example: 0.04

    KnockIn:
      type: object
      description: >-
        What puts an autocallable's capital at risk. It is watched continuously, unless it has dates or a count.
      required: [level]
      additionalProperties: false
      properties:
        level:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The note knocks in if W is at or below this at a time that is watched.
          example: 0.6
        hit:
          type: boolean
          description: Whether it has knocked in already.
          example: false
        monitoring_times:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: The times that are watched, in years, after now and up to expiry.
          example: [0.5, 1]
        monitoring_dates:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: string}
          minItems: 1
          description: Dates or timestamps, in place of `monitoring_times`.
          example: ["2026-12-18", "2027-03-19"]
        monitoring_count:
          type: integer
          minimum: 1
          description: A count n, for the times k expiry / n with k from 1 to n.
          example: 252

    OptionType:
      type: string
      enum: [call, put]
      x-enum-varnames: [OptionTypeCall, OptionTypePut]
      description: >-
        Gives the sign s in the payoff, +1 for a call and -1 for a put. Required for all payoffs but custom.
      example: call

    Payoff:
      type: string
      enum: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom, average_price, average_strike, max,
        min, basket, bond, autocallable]
      x-enum-varnames: [PayoffVanilla, PayoffCashOrNothing, PayoffAssetOrNothing, PayoffPower, PayoffPowered,
        PayoffCustom, PayoffAveragePrice, PayoffAverageStrike, PayoffMax, PayoffMin, PayoffBasket, PayoffBond,
        PayoffAutocallable]
      description: |
        What exercise pays. The default is `vanilla`.

        - `vanilla`, one asset: max(s(S - K), 0)
        - `cash_or_nothing`, one to five: `cash` if s(Si - Ki) > 0 for every asset
        - `asset_or_nothing`, one: S if s(S - K) > 0
        - `power`, one: max(s(S^p - K), 0)
        - `powered`, one: max(s(S - K), 0)^p
        - `custom`, one: straight lines through `points`
        - `average_price`, one: max(s(A - K), 0), where A is the `average` of the fixings
        - `average_strike`, one: max(s(S - A), 0)
        - `bond`, under `hull_white`: max(s(B - K), 0), where B is the value of the `cash_flows` strictly after exercise
        - `max` and `min`, two to five: max(s max_i(Si - Ki), 0), and the same with min_i
        - `basket`, two to five: max(s(sum wi Si - K), 0)
        - `autocallable`, one to three: a note on the worst performance W, by `observations` and `knock_in`
      example: vanilla

    Average:
      type: string
      enum: [arithmetic, geometric]
      x-enum-varnames: [AverageArithmetic, AverageGeometric]
      description: The mean that an Asian option takes of its fixings, past and to come. The default is arithmetic.
      example: arithmetic

    Exercise:
      type: string
      enum: [european, american, bermudan]
      x-enum-varnames: [ExerciseEuropean, ExerciseAmerican, ExerciseBermudan]
      description: When the holder may exercise. The default is `european`.
      example: american

    PayoffPoint:
      type: object
      description: One corner of a custom payoff.
      required: [spot, value]
      additionalProperties: false
      properties:
        spot:
          type: number
          format: double
          minimum: 0
          description: The spot, in money.
          example: 100
        value:
          type: number
          format: double
          description: What is paid at that spot, in money, of either sign.
          example: 10

    CashFlow:
      type: object
      description: One payment of a bond. It needs `time` or `date`.
      required: [amount]
      additionalProperties: false
      properties:
        time:
          type: number
          format: double
          minimum: 0
          maximum: 200
          description: When it is paid, in years from now.
          example: 2
        date:
          type: string
          description: When it is paid, as a date or a timestamp. It needs `market.valuation_date`.
          example: "2029-03-15"
        amount:
          type: number
          format: double
          minimum: -1e+100
          maximum: 1e+100
          description: The money paid, with any principal. It may be negative.
          example: 103

    Barrier:
      type: object
      description: >-
        One level or two, on one asset. A spot at or beyond a continuous level has hit it. An American holder may
        exercise just before the touch.
      required: [knock]
      additionalProperties: false
      properties:
        knock: {$ref: "#/components/schemas/Knock"}
        lower:
          type: number
          format: double
          minimum: 1.0e-30
          maximum: 1.0e+30
          description: The lower level, in money.
          example: 90
        upper:
          type: number
          format: double
          minimum: 1.0e-30
          maximum: 1.0e+30
          description: The upper level, in money.
          example: 130
        rebate:
          type: number
          format: double
          minimum: 0
          description: Money paid at the hit (out), or at expiry if there was no hit (in). The default is 0.
          example: 1
        monitoring_times:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: >-
            When the levels are watched, in years, after now and up to expiry. Expiry is one only if listed. Left
            out, they are watched continuously.
          example: [0.25, 0.5]
        monitoring_dates:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: string}
          minItems: 1
          description: Dates or timestamps, in place of `monitoring_times`.
          example: ["2026-12-18", "2027-03-19"]
        monitoring_count:
          type: integer
          minimum: 1
          description: In place of `monitoring_times`, a count n for the times k expiry / n, with k from 1 to n.
          example: 12
        from:
          type: number
          format: double
          minimum: 0
          maximum: 100
          description: >-
            When continuous watching begins, in years. A spot at or beyond a level then has hit it. The default is
            now.
          example: 0.25
        from_date:
          type: string
          description: A date or a timestamp, in place of `from`.
          example: "2026-12-18"
        until:
          type: number
          format: double
          minimum: 0
          maximum: 100
          description: When continuous watching ends, in years. The default is expiry.
          example: 0.75
        until_date:
          type: string
          description: A date or a timestamp, in place of `until`.
          example: "2027-03-19"

    Knock:
      type: string
      enum: [out, in]
      x-enum-varnames: [KnockOut, KnockIn]
      description: Whether a hit ends the option or starts it.
      example: out

    Market:
      type: object
      description: >-
        It needs `rate` or `rate_curve`. For one asset it needs `spot` and one form of volatility; for several,
        `assets` and `correlation` or `correlations`; and for a bond, `hull_white`.
      additionalProperties: false
      properties:
        rate:
          type: number
          format: double
          minimum: -1
          maximum: 1
          description: The risk-free rate per year, continuously compounded, as a fraction.
          example: 0.03
        rate_curve:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/CompleteRatePoint"}
          minItems: 1
          description: >-
            Zero rates, in place of `rate`. The first holds before its time; forwards are flat between points and
            beyond the last.
          example: [{time: 0.5, rate: 0.03}, {time: 2, rate: 0.035}]
        spot:
          type: number
          format: double
          minimum: 1.0e-30
          maximum: 1.0e+30
          description: The one asset's price, in money.
          example: 100
        dividend_yield:
          type: number
          format: double
          minimum: -1
          maximum: 1
          description: The one asset's yield per year, continuously compounded, as a fraction. The default is 0.
          example: 0.01
        volatility:
          type: number
          format: double
          minimum: 0
          maximum: 20
          description: >-
            The one asset's volatility per square root of a year, as a fraction. It may pass 5 only while volatility x
            sqrt(expiry) is at most 2.
          example: 0.3
        volatility_curve:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/CompleteVolatilityPoint"}
          minItems: 1
          description: >-
            Implied volatilities, in place of `volatility`. Total variance is linear between points and may not
            fall; the last forward variance continues.
          example: [{time: 0.25, volatility: 0.28}, {time: 1, volatility: 0.24}]
        local_volatility: {$ref: "#/components/schemas/CompleteLocalVolatility"}
        dividends:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/CompleteDividend"}
          description: >-
            The one asset's dividends, in any order. Those after now and up to expiry count, and any other earns the
            warning `dividend_ignored`.
          example: [{time: 0.25, amount: 1.2}]
        assets:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/Asset"}
          minItems: 2
          maxItems: 5
          description: Two to five assets, in place of the one-asset fields. Four and five take no American exercise.
          example: [{spot: 110, volatility: 0.3}, {spot: 100, volatility: 0.2}]
        correlation:
          type: number
          format: double
          minimum: -1
          maximum: 1
          description: The correlation of every pair of assets.
          example: 0.5
        correlations:
          type: array
          x-go-type-skip-optional-pointer: true
          items:
            type: array
            items: {type: number, format: double}
          description: >-
            The correlation matrix, in place of `correlation`. It is symmetric and positive semidefinite, with ones
            on its diagonal.
          example: [[1, 0.5], [0.5, 1]]
        fractional_order:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 1
          description: The order alpha of the time-fractional model, for a European on one asset.
          example: 0.9
        valuation_date:
          type: string
          description: >-
            A date (midnight UTC) or an RFC 3339 timestamp that stands for now. Required where any date is used, so
            that no answer depends on the clock.
          example: "2026-09-21T14:30:00Z"
        underlying: {$ref: "#/components/schemas/Underlying"}
        dividend_yield_curve:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/CompleteYieldPoint"}
          minItems: 1
          description: >-
            Zero yields, in place of `dividend_yield`, read as `rate_curve` is. It also serves as a borrow curve, or
            as an FX option's foreign rates.
          example: [{time: 0.5, yield: 0.01}, {time: 2, yield: 0.015}]
        heston: {$ref: "#/components/schemas/Heston"}
        volatility_range: {$ref: "#/components/schemas/VolatilityRange"}
        transaction_costs: {$ref: "#/components/schemas/TransactionCosts"}
        hull_white: {$ref: "#/components/schemas/HullWhite"}

    Underlying:
      type: string
      enum: [spot, future]
      x-enum-varnames: [UnderlyingSpot, UnderlyingFuture]
      description: >-
        What `spot` is the price of. The default is `spot`. A future has no drift, so it takes no yield or dividend,
        and rho holds it still.
      example: spot

    Asset:
      type: object
      description: One of several underlyings.
      required: [spot, volatility]
      additionalProperties: false
      properties:
        spot:
          type: number
          format: double
          minimum: 1.0e-30
          maximum: 1.0e+30
          description: Its price, in money.
          example: 100
        volatility:
          type: number
          format: double
          minimum: 0
          maximum: 20
          description: >-
            Per square root of a year, as a fraction. It may pass 5 only while volatility x sqrt(expiry) is at most 2.
          example: 0.3
        dividend_yield:
          type: number
          format: double
          minimum: -1
          maximum: 1
          description: Per year, continuously compounded, as a fraction. The default is 0.
          example: 0.01

    Dividend:
      type: object
      description: >-
        A drop in the spot. It needs `time` or `date`, and `amount` or `fraction`. One at expiry comes before the
        payoff, and an American holder may exercise just before it.
      additionalProperties: false
      properties:
        time:
          type: number
          format: double
          minimum: -1000
          maximum: 1000
          description: The ex-dividend time, in years from now.
          example: 0.25
        date:
          type: string
          description: A date (midnight UTC) or an RFC 3339 timestamp, in place of `time`.
          example: "2026-12-10"
        amount:
          type: number
          format: double
          minimum: 0
          description: The drop in money. The spot stops at 0.
          example: 1.2
        fraction:
          type: number
          format: double
          minimum: 0
          maximum: 1
          exclusiveMaximum: true
          description: The drop as a fraction of the spot.
          example: 0.02

    RatePoint:
      type: object
      description: The zero rate up to one `time` or `date`.
      required: [rate]
      additionalProperties: false
      properties:
        time:
          type: number
          format: double
          minimum: 0
          maximum: 1000
          description: Years from now.
          example: 0.5
        rate:
          type: number
          format: double
          minimum: -1
          maximum: 1
          description: Per year, continuously compounded, as a fraction.
          example: 0.03
        date:
          type: string
          description: A date or a timestamp, in place of `time`.
          example: "2027-03-19"

    YieldPoint:
      type: object
      description: The zero yield up to one `time` or `date`.
      required: [yield]
      additionalProperties: false
      properties:
        time:
          type: number
          format: double
          minimum: 0
          maximum: 1000
          description: Years from now.
          example: 0.5
        date:
          type: string
          description: A date or a timestamp, in place of `time`.
          example: "2027-03-19"
        yield:
          type: number
          format: double
          description: >-
            Per year, continuously compounded, as a fraction. It may pass 1 in size only while yield x time does not.
          example: 0.01

    VolatilityPoint:
      type: object
      description: The implied volatility up to one `time` or `date`.
      required: [volatility]
      additionalProperties: false
      properties:
        time:
          type: number
          format: double
          minimum: 0
          maximum: 1000
          description: Years from now.
          example: 0.5
        volatility:
          type: number
          format: double
          minimum: 0
          maximum: 20
          description: >-
            Per square root of a year, as a fraction. It may pass 5 only while volatility x sqrt(time) is at most 2.
          example: 0.28
        date:
          type: string
          description: A date or a timestamp, in place of `time`.
          example: "2027-03-19"

    LocalVolatility:
      type: object
      description: >-
        A surface in place of `volatility`, bilinear between its points and flat outside. It needs `times` or `dates`.
        Its values are local volatilities, not implied ones.
      required: [spots, values]
      additionalProperties: false
      properties:
        times:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          minItems: 1
          description: >-
            Years from now, in ascending order. A time given twice is a jump, with the first row before it and the
            second after.
          example: [0, 1]
        spots:
          type: array
          items: {type: number, format: double}
          minItems: 1
          description: Spots in money, in ascending order.
          example: [80, 100, 120]
        values:
          type: array
          items:
            type: array
            items: {type: number, format: double}
          description: >-
            `values[i][j]` is the volatility at `times[i]` and `spots[j]`, as a fraction from 0 to 5.
          example: [[0.35, 0.3, 0.27], [0.32, 0.29, 0.27]]
        dates:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: string}
          minItems: 1
          description: Dates or timestamps, in place of `times`.
          example: ["2026-09-21", "2027-03-19"]

    VolatilityRange:
      type: object
      description: >-
        In place of `volatility`, the two values between which it is known to stay. One asset, with no knock-in and no
        `dividends`.
      required: [lower, upper, side]
      additionalProperties: false
      properties:
        lower:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The least volatility, as a fraction.
          example: 0.15
        upper:
          type: number
          format: double
          minimum: 0
          maximum: 5
          description: The greatest volatility, as a fraction.
          example: 0.25
        side: {$ref: "#/components/schemas/QuoteSide"}

    TransactionCosts:
      type: object
      description: >-
        Beside `volatility`, the costs of hedging. The variance is multiplied by 1 - L or 1 + L, with Leland's number
        L = 2 rate sqrt(2 / pi) / (volatility sqrt(rehedge_interval)), which must be below 1. One asset, with no
        knock-in and no `dividends`.
      required: [rate, rehedge_interval, side]
      additionalProperties: false
      properties:
        rate:
          type: number
          format: double
          minimum: 0
          maximum: 1
          exclusiveMaximum: true
          description: The cost of one trade, as a fraction of its value.
          example: 0.002
        rehedge_interval:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 100
          description: The years from one adjustment of the hedge to the next.
          example: 0.004
        side: {$ref: "#/components/schemas/QuoteSide"}

    QuoteSide:
      type: string
      enum: [bid, ask]
      x-enum-varnames: [QuoteSideBid, QuoteSideAsk]
      description: >-
        `ask` is the seller's price, with the higher volatility where gamma is positive and the lower elsewhere. `bid`
        is the buyer's, the other way round.
      example: bid

    HullWhite:
      type: object
      description: >-
        The short rate dr = (theta(t) - a r) dt + sigma dW, fitted to `rate` or `rate_curve`, for the `bond` payoff.
        The market may have no other field but `valuation_date`. The only Greeks are vega and rho.
      required: [mean_reversion, volatility]
      additionalProperties: false
      properties:
        mean_reversion:
          type: number
          format: double
          minimum: 0
          maximum: 10
          description: The speed a, per year.
          example: 0.03
        volatility:
          type: number
          format: double
          minimum: 0
          maximum: 1
          description: The short rate's sigma, in absolute terms, so that 100 basis points is 0.01.
          example: 0.01

    Heston:
      type: object
      description: >-
        A random variance v for one asset, in place of `volatility`, with dv = kappa (theta - v) dt + xi sqrt(v) dZ.
        The Feller condition need not hold. Vega is the derivative by the root of `variance`.
      required: [variance, long_run_variance, mean_reversion, volatility_of_variance, correlation]
      additionalProperties: false
      properties:
        variance:
          type: number
          format: double
          minimum: 0
          maximum: 25
          description: Today's variance, the square of a volatility.
          example: 0.04
        long_run_variance:
          type: number
          format: double
          minimum: 0
          maximum: 25
          description: Theta, the variance to which it reverts.
          example: 0.05
        mean_reversion:
          type: number
          format: double
          minimum: 0
          maximum: 1000
          description: Kappa, per year.
          example: 1.5
        volatility_of_variance:
          type: number
          format: double
          minimum: 0
          maximum: 20
          description: Xi. With 0 the variance follows a known path.
          example: 0.5
        correlation:
          type: number
          format: double
          minimum: -1
          maximum: 1
          description: Rho, of the spot with its variance.
          example: -0.7

    Method:
      type: object
      description: How to price. Give tolerances, `grid` or neither.
      additionalProperties: false
      properties:
        scheme: {$ref: "#/components/schemas/Scheme"}
        tolerance:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          description: >-
            The largest acceptable error in the price, in money. The default is a fraction of the contract's size,
            from 1e-7 for a plain European to 1e-3 for a Bermudan on five assets.
          example: 0.0001
        grid: {$ref: "#/components/schemas/Grid"}
        greek_tolerance:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 1
          description: >-
            The error allowed in a Greek, as a fraction of its own size or of a quarter of its size at the money,
            whichever is larger. The default is 1e-3 on one asset and 1e-2 on several. Vanna, volga and charm are
            allowed ten times as much.
          example: 0.001
        volatility_tolerance:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 1
          description: The error allowed in an implied volatility. Without it, the price's tolerance decides.
          example: 0.0001
        greeks_by: {$ref: "#/components/schemas/GreeksBy"}

    GreeksBy:
      type: string
      enum: [bumps]
      x-enum-varnames: [GreeksByBumps]
      description: >-
        Takes every Greek by a volatility, a rate, a yield or a correlation from bumped reruns. Without it the engine
        may use an identity or a tangent solve.
      example: bumps

    Scheme:
      type: string
      enum: [cone, implicit, explicit, saulyev, adaptive, splitting, adi, analytic, auto]
      x-enum-varnames: [SchemeCone, SchemeImplicit, SchemeExplicit, SchemeSaulyev, SchemeAdaptive, SchemeSplitting,
        SchemeAdi, SchemeAnalytic, SchemeAuto]
      description: >-
        The numerical method. The default is `cone`, with these exceptions. Heston takes `adi`, and the fractional
        model `saulyev`. Two volatilities, a barrier's window, a knock-in with early exercise and most local
        volatilities take `implicit`. `auto` takes the cheapest that meets the tolerance, and the answer names it.
        `/v1/schemes` says what each prices.
      example: cone

    Grid:
      type: object
      description: >-
        A grid set by hand; what is left out is derived. The answer is that grid's own, with no extrapolation and no
        `error_estimate`. `/v1/schemes` lists the fields that each scheme takes. With several assets, `step`,
        `uniform_to` and `domain` are the first asset's, and scale with the other spots.
      additionalProperties: false
      properties:
        time_steps:
          type: integer
          minimum: 1
          maximum: 1000000000
          description: The number of time steps, N.
          example: 1000
        step:
          type: number
          format: double
          minimum: 1.0e-40
          maximum: 1.0e+30
          description: The spacing h, in money.
          example: 0.5
        uniform_to:
          type: number
          format: double
          minimum: 1.0e-30
          maximum: 1.0e+30
          description: The spot at which the fine uniform zone ends, in money.
          example: 106
        safety:
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
          maximum: 1
          description: The fraction s of the explicit stability limit to use.
          example: 0.9
        growth:
          type: number
          format: double
          minimum: 0
          maximum: 1000
          description: The rate p at which the adaptive grid's spacing grows. 0 gives a uniform grid.
          example: 0.05
        domain:
          type: number
          format: double
          minimum: 1.0e-30
          maximum: 1.0e+30
          description: The spot at which the grid ends, in money.
          example: 300
        boundary: {$ref: "#/components/schemas/Boundary"}
        stencil: {$ref: "#/components/schemas/Stencil"}

    Boundary:
      type: string
      enum: [payoff_consistent, linear]
      x-enum-varnames: [BoundaryPayoffConsistent, BoundaryLinear]
      description: >-
        The far boundary of `splitting`. The default is `payoff_consistent`; `linear` is for comparison and
        earns a warning.
      example: payoff_consistent

    Stencil:
      type: string
      enum: [symmetric, forward]
      x-enum-varnames: [StencilSymmetric, StencilForward]
      description: >-
        The cross derivative of `explicit` and `saulyev` on two assets. The default is `symmetric`; `forward` is
        as published, and refused where it is unstable.
      example: symmetric

    PriceResult:
      type: object
      description: A price. No answer ever holds a NaN or an infinity.
      required: [price, method, elapsed_seconds]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        analytic: {$ref: "#/components/schemas/ClosedForm"}
        method: {$ref: "#/components/schemas/MethodUsed"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        greek_errors: {$ref: "#/components/schemas/Greeks"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        underlying_price:
          type: number
          format: double
          description: For the `bond` payoff, today's value of all the cash flows.
          example: 101.3

    ImpliedVolatilityResult:
      type: object
      description: A volatility, and the price and Greeks at it.
      required: [implied_volatility, price, method, elapsed_seconds]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        implied_volatility: {$ref: "#/components/schemas/ImpliedVolatility"}
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        analytic: {$ref: "#/components/schemas/ClosedForm"}
        method: {$ref: "#/components/schemas/MethodUsed"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        volatility_error: {$ref: "#/components/schemas/VolatilityError"}
        greek_errors: {$ref: "#/components/schemas/Greeks"}
        expiry: {$ref: "#/components/schemas/Expiry"}

    PriceBatchResult:
      type: object
      description: The answers to a batch.
      required: [results, failed]
      properties:
        results:
          type: array
          items: {$ref: "#/components/schemas/PriceBatchItem"}
          description: In the order of the requests.
          example: [{id: call, price: 13.283308}]
        failed: {$ref: "#/components/schemas/FailedCount"}
        warnings: {$ref: "#/components/schemas/Warnings"}

    PriceBatchItem:
      type: object
      description: The fields of a PriceResult, or else `error`.
      properties:
        id: {$ref: "#/components/schemas/Label"}
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        analytic: {$ref: "#/components/schemas/ClosedForm"}
        method: {$ref: "#/components/schemas/MethodUsed"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        error: {$ref: "#/components/schemas/Problem"}
        greek_errors: {$ref: "#/components/schemas/Greeks"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        underlying_price:
          type: number
          format: double
          description: For the `bond` payoff, today's value of all the cash flows.
          example: 101.3

    ImpliedVolatilityBatchResult:
      type: object
      description: The answers to a batch.
      required: [results, failed]
      properties:
        results:
          type: array
          items: {$ref: "#/components/schemas/ImpliedVolatilityBatchItem"}
          description: In the order of the requests.
          example: [{implied_volatility: 0.3, price: 13.283308}]
        failed: {$ref: "#/components/schemas/FailedCount"}
        warnings: {$ref: "#/components/schemas/Warnings"}

    ImpliedVolatilityBatchItem:
      type: object
      description: The fields of an ImpliedVolatilityResult, or else `error`.
      properties:
        id: {$ref: "#/components/schemas/Label"}
        implied_volatility: {$ref: "#/components/schemas/ImpliedVolatility"}
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        analytic: {$ref: "#/components/schemas/ClosedForm"}
        method: {$ref: "#/components/schemas/MethodUsed"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        error: {$ref: "#/components/schemas/Problem"}
        volatility_error: {$ref: "#/components/schemas/VolatilityError"}
        greek_errors: {$ref: "#/components/schemas/Greeks"}
        expiry: {$ref: "#/components/schemas/Expiry"}

    LadderResult:
      type: object
      description: A contract over a range of spots. `method` describes the largest grid and tolerance.
      required: [points, method, elapsed_seconds]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        points:
          type: array
          items: {$ref: "#/components/schemas/LadderPoint"}
          description: In the order of `spots`.
          example: [{spot: 100, price: 13.283308, delta: 0.5987, gamma: 0.0129}]
        method: {$ref: "#/components/schemas/MethodUsed"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        expiry: {$ref: "#/components/schemas/Expiry"}

    LadderPoint:
      type: object
      description: The value at one spot of the first asset.
      required: [spot, price, delta, gamma]
      properties:
        spot:
          type: number
          format: double
          description: The spot, in money.
          example: 100
        price: {$ref: "#/components/schemas/Price"}
        delta:
          type: number
          format: double
          description: dV/dS in that spot, in money per unit of spot.
          example: 0.5987
        gamma:
          type: number
          format: double
          description: d2V/dS2 in that spot, in delta per unit of spot.
          example: 0.0129
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greek_errors: {$ref: "#/components/schemas/LadderErrors"}

    LadderErrors:
      type: object
      description: Estimates of the errors of a point's Greeks. Absent with a hand-set grid.
      required: [delta, gamma]
      properties:
        delta:
          type: number
          format: double
          description: That of delta.
          example: 2.0e-7
        gamma:
          type: number
          format: double
          description: That of gamma.
          example: 3.0e-8

    PortfolioResult:
      type: object
      description: >-
        The net value and Greeks of a portfolio. Its errors are the sums of its positions', and are absent with a
        hand-set grid.
      required: [value, positions, method, elapsed_seconds]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        value:
          type: number
          format: double
          description: The net value today, in money.
          example: 48210.5
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        greek_errors: {$ref: "#/components/schemas/Greeks"}
        positions:
          type: array
          items: {$ref: "#/components/schemas/PositionResult"}
          description: One for each position, in order.
          example: [{price: 100, value: 50000}]
        scenarios:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/Scenario"}
          description: >-
            One for each combination, with `days` outermost and `spot_shifts` innermost. Absent if the request has
            none.
          example: [{days: 0, volatility_shift: 0, spot_shift: 0.1, spot: 110, value: 55000, change: 5000}]
        method: {$ref: "#/components/schemas/PortfolioMethod"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}

    PositionResult:
      type: object
      description: One position today. Its value, its Greeks and their errors are times its quantity and multiplier.
      required: [price, value]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        price:
          type: number
          format: double
          description: That of one unit, in money.
          example: 6.1
        volatility:
          type: number
          format: double
          description: The option's constant or implied volatility, or a curve's to its expiry. Absent under a surface.
          example: 0.34
        volatility_error: {$ref: "#/components/schemas/VolatilityError"}
        value:
          type: number
          format: double
          description: The price times the quantity and the multiplier.
          example: -1220
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        greek_errors: {$ref: "#/components/schemas/Greeks"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        scheme: {$ref: "#/components/schemas/Scheme"}

    Scenario:
      type: object
      description: >-
        The whole portfolio in one scenario. An option that has expired is worth its payoff at the scenario's spot,
        and cash paid on the way is not counted.
      required: [days, volatility_shift, spot_shift, spot, value, change]
      properties:
        days:
          type: number
          format: double
          description: Calendar days forward.
          example: 30
        volatility_shift:
          type: number
          format: double
          description: What was added to every volatility.
          example: 0.05
        spot_shift:
          type: number
          format: double
          description: The spot's move, as a fraction.
          example: -0.1
        spot:
          type: number
          format: double
          description: The spot, in money.
          example: 90
        value:
          type: number
          format: double
          description: The net value, in the money of that day.
          example: 45870.2
        change:
          type: number
          format: double
          description: That value less today's.
          example: -2340.3
        delta:
          type: number
          format: double
          description: The net delta, if `greeks` includes it.
          example: 212.4
        gamma:
          type: number
          format: double
          description: The net gamma, if `greeks` includes it.
          example: 7.9
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        greek_errors: {$ref: "#/components/schemas/ScenarioErrors"}

    ScenarioErrors:
      type: object
      description: Estimates of the errors of a scenario's Greeks. Absent with a hand-set grid.
      properties:
        delta:
          type: number
          format: double
          description: That of delta.
          example: 0.002
        gamma:
          type: number
          format: double
          description: That of gamma.
          example: 0.0004

    PortfolioMethod:
      type: object
      description: How a portfolio was valued.
      required: [schemes, solves]
      properties:
        schemes:
          type: array
          items: {$ref: "#/components/schemas/Scheme"}
          description: Every scheme that ran, today or in a scenario.
          example: [analytic, cone]
        solves:
          type: integer
          description: How many grids were solved.
          example: 42

    ConvergenceResult:
      type: object
      description: A scheme on ever finer grids.
      required: [levels, reference, method, elapsed_seconds]
      properties:
        id: {$ref: "#/components/schemas/Label"}
        levels:
          type: array
          items: {$ref: "#/components/schemas/ConvergenceLevel"}
          description: The coarsest first.
          example: [{nodes: 33, time_steps: 16, price: 13.2812, error: 0.0021, elapsed_seconds: 0.000002}]
        reference: {$ref: "#/components/schemas/Reference"}
        method: {$ref: "#/components/schemas/MethodUsed"}
        elapsed_seconds: {$ref: "#/components/schemas/ElapsedSeconds"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        expiry: {$ref: "#/components/schemas/Expiry"}

    ConvergenceLevel:
      type: object
      description: One unextrapolated grid.
      required: [nodes, time_steps, price, elapsed_seconds]
      properties:
        nodes:
          type: integer
          description: The number of nodes in its widest time level, counted as in `method.nodes`.
          example: 33
        time_steps:
          type: integer
          description: The number of its time steps.
          example: 16
        price: {$ref: "#/components/schemas/Price"}
        error:
          type: number
          format: double
          description: The distance from the reference, in money. Absent on a level that is the reference.
          example: 0.0021
        order:
          type: number
          format: double
          description: >-
            The order in h, log2 of the previous level's error over this one's. Absent where that is undefined.
          example: 2.01
        elapsed_seconds:
          type: number
          format: double
          description: The time that this solve took, in seconds.
          example: 0.000002

    Reference:
      type: object
      description: What the errors of a study are measured against.
      required: [price, source]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        source: {$ref: "#/components/schemas/ReferenceSource"}

    ReferenceSource:
      type: string
      enum: [closed_form, finest_level]
      x-enum-varnames: [ReferenceSourceClosedForm, ReferenceSourceFinestLevel]
      description: Where the reference price comes from.
      example: closed_form

    Price:
      type: number
      format: double
      description: The option's value now, in money.
      example: 13.283308

    ErrorEstimate:
      type: number
      format: double
      description: An estimate of the price's error, in money, made to err on the high side. Absent with a hand-set grid.
      example: 2.0e-7

    VolatilityError:
      type: number
      format: double
      description: An estimate of the implied volatility's error. Absent with a hand-set grid.
      example: 4.0e-7

    Expiry:
      type: number
      format: double
      description: The time to expiry in years, where a date gave it.
      example: 0.4932

    FailedCount:
      type: integer
      description: The number of results that hold an `error`.
      example: 0

    ImpliedVolatility:
      type: number
      format: double
      description: The volatility that gives the quoted price, as a fraction.
      example: 0.3

    ElapsedSeconds:
      type: number
      format: double
      description: The time in the engine, any wait for a core included, in seconds.
      example: 0.00002

    Greeks:
      type: object
      description: >-
        The sensitivities that were asked for, or under `greek_errors` the estimates of their errors. One asset has
        the singular names, and several have the plural ones.
      required: [units]
      properties:
        delta:
          type: number
          format: double
          description: dV/dS, in money per unit of spot.
          example: 0.5987
        deltas:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          description: dV/dSi for each asset, in money per unit of spot.
          example: [0.56, -0.45]
        gamma:
          type: number
          format: double
          description: d2V/dS2, in delta per unit of spot.
          example: 0.0129
        gammas:
          type: array
          x-go-type-skip-optional-pointer: true
          items:
            type: array
            items: {type: number, format: double}
          description: The matrix d2V/dSi dSj, in delta per unit of spot.
          example: [[0.0138, -0.0144], [-0.0144, 0.0151]]
        theta:
          type: number
          format: double
          description: >-
            dV/dt with all dates, curves and surfaces fixed in calendar time, in money per year, or per calendar day
            in trader units.
          example: -7.1976
        vega:
          type: number
          format: double
          description: >-
            Money per 1.00 of volatility, or per 1% in trader units. For a curve or surface, a parallel shift of the
            quoted points.
          example: 38.667
        vegas:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: number, format: double}
          description: The vega to each asset's volatility, in the units of `vega`.
          example: [34.1, 6.5]
        rho:
          type: number
          format: double
          description: >-
            Money per 1.00 of rate, or per 1% in trader units. For a curve, a parallel shift of the quoted points.
          example: 46.587
        correlations:
          type: array
          x-go-type-skip-optional-pointer: true
          items:
            type: array
            items: {type: number, format: double}
          description: >-
            Entry [i][j] is money per 1.00 of the correlation of assets i and j, or per 1% in trader units. The
            diagonal is 0.
          example: [[0, -9.5], [-9.5, 0]]
        units: {$ref: "#/components/schemas/GreekUnits"}
        vanna:
          type: number
          format: double
          description: The change in delta per 1.00 of volatility, or per 1% in trader units.
          example: 0.0644
        volga:
          type: number
          format: double
          description: The change in vega per 1.00 of volatility. In trader units both are per 1%.
          example: -1.611
        charm:
          type: number
          format: double
          description: The change in delta per year, or per calendar day in trader units.
          example: -0.0483
        dividend_rho:
          type: number
          format: double
          description: Money per 1.00 of yield, or per 1% in trader units. It is an FX option's foreign rho.
          example: -59.87
        decay:
          type: number
          format: double
          description: >-
            The value one calendar day on, or the payoff if expiry comes first, less today's, at the same spot.
          example: -0.0197

    ClosedForm:
      type: object
      description: A formula's answer, in the same units as the grid's.
      required: [price, error]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        error:
          type: number
          format: double
          description: The distance between the grid's price and the formula's, in money.
          example: 3.0e-8

    MethodUsed:
      type: object
      description: How an answer was reached. The counts are 0 where no grid was needed.
      required: [scheme, nodes, time_steps, solves]
      properties:
        scheme: {$ref: "#/components/schemas/Scheme"}
        tolerance:
          type: number
          format: double
          description: The tolerance in force, in money. Absent with a hand-set grid.
          example: 1.0e-5
        nodes:
          type: integer
          description: >-
            The number of nodes in the widest time level of the finest grid. For a European on several assets the cone
            steps one axis and sums over the product grid without storing it; this counts that product.
          example: 129
        time_steps:
          type: integer
          description: The number of time steps of the finest grid.
          example: 64
        solves:
          type: integer
          description: The number of grids that ran, reruns for Greeks included.
          example: 10
        greek_tolerance:
          type: number
          format: double
          description: The Greeks' tolerance in force, where there are Greeks and no hand-set grid.
          example: 0.001
        greeks_by: {$ref: "#/components/schemas/GreeksSource"}

    GreeksSource:
      type: string
      enum: [bumps, tangents, formula]
      x-enum-varnames: [GreeksSourceBumps, GreeksSourceTangents, GreeksSourceFormula]
      description: How the Greeks by a volatility, a rate, a yield or a correlation were found.
      example: bumps

    Warnings:
      type: array
      x-go-type-skip-optional-pointer: true
      items: {$ref: "#/components/schemas/Warning"}
      description: What the caller should know about the answer. Absent if there is nothing.
      example: [{code: dividend_ignored, message: "/market/dividends/2 is after expiry, so not counted"}]

    Warning:
      type: object
      description: A remark on an answer.
      required: [code, message]
      properties:
        code: {$ref: "#/components/schemas/WarningCode"}
        message:
          type: string
          description: The same in words, with its figures.
          example: /market/dividends/2 is after expiry, so not counted

    WarningCode:
      type: string
      enum: [tolerance_not_met, greek_tolerance_not_met, no_closed_form, dividend_ignored, exercise_time_ignored,
        field_unused, greek_undefined, grid_not_used, poor_grid, linear_boundary, date_without_time, looks_like_percent,
        query_ignored, yield_not_implied]
      x-enum-varnames: [WarningCodeToleranceNotMet, WarningCodeGreekToleranceNotMet, WarningCodeNoClosedForm,
        WarningCodeDividendIgnored, WarningCodeExerciseTimeIgnored, WarningCodeFieldUnused, WarningCodeGreekUndefined,
        WarningCodeGridNotUsed, WarningCodePoorGrid, WarningCodeLinearBoundary, WarningCodeDateWithoutTime,
        WarningCodeLooksLikePercent, WarningCodeQueryIgnored, WarningCodeYieldNotImplied]
      description: What a warning is about. No code comes twice in one answer, and later releases may add codes.
      example: tolerance_not_met

    Catalogue:
      type: object
      description: What this server prices, and within which limits.
      required: [version, schemes, limits]
      properties:
        version:
          type: string
          description: The server's version.
          example: v1.0.0
        schemes:
          type: array
          items: {$ref: "#/components/schemas/SchemeInfo"}
          description: The default first.
          example: [{name: analytic, summary: Closed forms., papers: [], covers: []}]
        limits: {$ref: "#/components/schemas/Limits"}
        warnings: {$ref: "#/components/schemas/Warnings"}

    SchemeInfo:
      type: object
      description: One scheme.
      required: [name, summary, papers, covers]
      properties:
        name: {$ref: "#/components/schemas/Scheme"}
        summary:
          type: string
          description: What it is for.
          example: Closed forms, with no grid, for the contracts that have one.
        papers:
          type: array
          items: {type: string}
          description: The papers that it implements, by author and year.
          example: [jeong-2018]
        covers:
          type: array
          items: {$ref: "#/components/schemas/Coverage"}
          description: What it prices on each number of assets. Empty for `analytic`, which has `formulas`.
          example: [{assets: 1, models: [black_scholes], payoffs: [vanilla], features: [], grid_fields: [step], exclusions: []}]
        formulas:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {type: string}
          description: For `analytic`, the families of contracts that have a closed form, in words.
          example: [European vanilla on one asset]

    Coverage:
      type: object
      description: What a scheme prices on one number of assets.
      required: [assets, models, payoffs, features, grid_fields, exclusions]
      properties:
        assets:
          type: integer
          description: The number of assets.
          example: 1
        models:
          type: array
          items: {type: string}
          description: The models that it solves. It refuses every other.
          example: [black_scholes, local_volatility]
        payoffs:
          type: array
          items: {$ref: "#/components/schemas/Payoff"}
          description: The payoffs that it prices.
          example: [vanilla, power]
        features:
          type: array
          items: {$ref: "#/components/schemas/Feature"}
          description: What it takes beyond a European payoff in a constant market.
          example: [american, dividends]
        grid_fields:
          type: array
          items: {type: string}
          description: The fields of `method.grid` that it takes.
          example: [time_steps, step]
        exclusions:
          type: array
          items: {type: string}
          description: The combinations of the above that it refuses, in words.
          example: [a knock-in with early exercise]

    Feature:
      type: string
      enum: [american, bermudan, barrier, dividends, rate_curve, dividend_yield_curve, volatility_curve,
        local_volatility, fractional_order, barrier_window,
        volatility_range, transaction_costs]
      x-enum-varnames: [FeatureAmerican, FeatureBermudan, FeatureBarrier, FeatureDividends, FeatureRateCurve,
        FeatureDividendYieldCurve, FeatureVolatilityCurve, FeatureLocalVolatility, FeatureFractionalOrder,
        FeatureBarrierWindow,
          FeatureVolatilityRange, FeatureTransactionCosts]
      description: A style of exercise, or a field of the option or the market.
      example: american

    Limits:
      type: object
      description: The limits in force.
      required: [body_bytes, buffered_bytes, batch_items, nesting, list_length, request_values,
        ladder_spots, deadline_seconds, work_seconds, solve_bytes]
      properties:
        body_bytes:
          type: integer
          format: int64
          description: The longest body, in bytes.
          example: 33554432
        buffered_bytes:
          type: integer
          format: int64
          description: The memory for all bodies, models and answers held at once, in bytes.
          example: 134217728
        batch_items:
          type: integer
          description: The most requests in a batch.
          example: 10000
        nesting:
          type: integer
          description: The most levels of lists and objects.
          example: 16
        list_length:
          type: integer
          description: The most items in a list, such as dividends or curve points.
          example: 10000
        request_values:
          type: integer
          description: The most JSON values in one request or batch item.
          example: 201000
        ladder_spots:
          type: integer
          description: The most spots in a ladder.
          example: 1000
        deadline_seconds:
          type: number
          format: double
          description: The time after which a request gets 504, in seconds.
          example: 30
        work_seconds:
          type: number
          format: double
          description: The most estimated work for one request or batch item, in seconds on one core.
          example: 10
        solve_bytes:
          type: integer
          format: int64
          description: The most memory for one solve, in bytes.
          example: 268435456

    Health:
      type: object
      description: The answer of a probe that passes.
      required: [status]
      properties:
        status:
          type: string
          description: Always `ok`.
          example: ok

    Problem:
      type: object
      description: An error, as RFC 9457 defines it.
      required: [type, title, status, code, detail, request_id]
      properties:
        type:
          type: string
          description: Always `about:blank`, as the status says what kind it is.
          example: about:blank
        title:
          type: string
          description: The status's name.
          example: Unprocessable Entity
        status:
          type: integer
          description: The HTTP status, or the one that a batch item would have had alone.
          example: 422
        detail:
          type: string
          description: What went wrong, in words.
          example: /market/rate is required, or else rate_curve
        errors:
          type: array
          x-go-type-skip-optional-pointer: true
          items: {$ref: "#/components/schemas/FieldError"}
          description: With status 422, every bad field, up to 100, or up to 10 for an item of a batch.
          example: [{pointer: /market/rate, code: required, detail: "is required, or else rate_curve"}]
        request_id:
          type: string
          description: The `X-Request-Id`, under which the server's log has the request.
          example: 5f3a9c0e7b1d2468
        code: {$ref: "#/components/schemas/ErrorCode"}

    FieldError:
      type: object
      description: One bad field.
      required: [pointer, code, detail]
      properties:
        pointer:
          type: string
          description: The field as a JSON Pointer. In a batch item, it starts at that item.
          example: /market/rate
        detail:
          type: string
          description: What is wrong with it, and what would be right.
          example: is required, or else rate_curve
        code: {$ref: "#/components/schemas/ErrorCode"}
        floor:
          type: number
          format: double
          description: With `below_floor` and `above_ceiling`, the price at zero volatility.
          example: 20
        ceiling:
          type: number
          format: double
          description: With those two codes, the price at the highest volatility.
          example: 99.4

    ErrorCode:
      type: string
      enum: [required, unknown_field, repeated_field, wrong_type, out_of_range, invalid_value, ambiguous, conflict,
        not_applicable, unsupported, unsound_grid, work_limit, below_floor, above_ceiling, expired, malformed_json,
        broken_body, bad_header, unauthorized, not_found, method_not_allowed, slow_body, too_large,
        unsupported_encoding, client_left, internal_error, overloaded, unavailable, deadline_passed]
      x-enum-varnames: [ErrorCodeRequired, ErrorCodeUnknownField, ErrorCodeRepeatedField, ErrorCodeWrongType,
        ErrorCodeOutOfRange, ErrorCodeInvalidValue, ErrorCodeAmbiguous, ErrorCodeConflict, ErrorCodeNotApplicable,
        ErrorCodeUnsupported, ErrorCodeUnsoundGrid, ErrorCodeWorkLimit, ErrorCodeBelowFloor, ErrorCodeAboveCeiling,
        ErrorCodeExpired, ErrorCodeMalformedJson, ErrorCodeBrokenBody, ErrorCodeBadHeader, ErrorCodeUnauthorized,
        ErrorCodeNotFound, ErrorCodeMethodNotAllowed, ErrorCodeSlowBody, ErrorCodeTooLarge,
        ErrorCodeUnsupportedEncoding, ErrorCodeClientLeft, ErrorCodeInternalError, ErrorCodeOverloaded,
        ErrorCodeUnavailable, ErrorCodeDeadlinePassed]
      description: The kind of error. A problem with `errors` has the code of the first. Later releases may add codes.
      example: required

  # The answers to the example requests. `go test ./internal/api -run Examples -update` rewrites all that follows.
  examples:
    chain.american:
      summary: "A call and a put, with the borrow cost that they imply"
      value:
        results:
        - id: XYZ270319C00100000
          type: call
          strike: 100
          expiry: 0.490411
          price: 9
          bid: 8.9
          ask: 9.1
          status: ok
          implied_volatility: 0.302353
          volatility_error: 0.00000000000763619
          bid_volatility: 0.2987
          ask_volatility: 0.306007
          volatility: 0.302353
          greeks: {delta: 0.563593, gamma: 0.0184587, theta: -9.61456, vega: 27.37, rho: 23.2255, units: plain}
          scheme: analytic
        - id: XYZ270319P00100000
          type: put
          strike: 100
          expiry: 0.490411
          price: 7.8
          bid: 7.7
          ask: 7.9
          status: ok
          implied_volatility: 0.302353
          volatility_error: 0.000000399282
          bid_volatility: 0.298702
          ask_volatility: 0.306005
          volatility: 0.302351
          greeks: {delta: -0.439849, gamma: 0.0191893, theta: -7.25929, vega: 27.3856, rho: -20.0172, units: plain}
          scheme: analytic
        expiries:
        - {expiry: 0.490411, expiry_date: "2027-03-19T16:00:00-04:00", forward: 101.347, dividend_yield: 0.0127226,
          at_the_money_volatility: 0.302353}
        counts: {ok: 2, below_floor: 0, above_ceiling: 0, no_quote: 0, expired: 0, invalid: 0}
        elapsed_seconds: 0.00511265
    convergence.call:
      summary: Four levels of the default scheme
      value:
        levels:
        - {nodes: 53, time_steps: 32, price: 13.283, error: 0.000282347, elapsed_seconds: 0.000023465}
        - {nodes: 101, time_steps: 128, price: 13.2833, error: 0.0000170694, order: 4.04798, elapsed_seconds: 0.000003026}
        - {nodes: 197, time_steps: 512, price: 13.2833, error: 0.00000105873, order: 4.01101, elapsed_seconds: 0.000009097}
        - {nodes: 393, time_steps: 2048, price: 13.2833, error: 0.0000000660371, order: 4.00291, elapsed_seconds: 0.000115532}
        reference: {price: 13.2833, source: closed_form}
        method: {scheme: cone, nodes: 393, time_steps: 2048, solves: 4}
        elapsed_seconds: 0.000340953
    getHealth.answer:
      summary: Liveness
      value: {status: ok}
    getReadiness.answer:
      summary: Readiness
      value: {status: ok}
    impliedVolatility.american:
      summary: An American put
      value:
        implied_volatility: 0.299998
        volatility_error: 0.00000323639
        price: 9.87
        error_estimate: 0.000077753
        greeks: {delta: -0.405735, gamma: 0.0143891, theta: -3.95283, vega: 37.9663, rho: -34.8449, units: plain}
        greek_errors: {delta: 0.00000109748, gamma: 0.000000162834, theta: 0.0000772254, vega: 0.0126454, rho: 0.020011,
          units: plain}
        method: {scheme: cone, tolerance: 0.0001, greek_tolerance: 0.001, greeks_by: tangents, nodes: 1342,
          time_steps: 752, solves: 10}
        elapsed_seconds: 0.000490829
    impliedVolatilityBatch.smile:
      summary: Two strikes
      value:
        results:
        - implied_volatility: 0.280181
          volatility_error: 0.000000328252
          price: 3.1
          error_estimate: 0.00000308884
          method: {scheme: cone, tolerance: 0.00001, nodes: 99, time_steps: 128, solves: 7}
          elapsed_seconds: 0.000028124
        - implied_volatility: 0.230947
          volatility_error: 0.000000224083
          price: 3.4
          error_estimate: 0.00000377122
          method: {scheme: cone, tolerance: 0.00001, nodes: 99, time_steps: 128, solves: 7}
          elapsed_seconds: 0.000042692
        failed: 0
    ladder.call:
      summary: A call around its strike
      value:
        points:
        - spot: 80
          price: 4.12375
          delta: 0.31072
          gamma: 0.0147146
          error_estimate: 0.00000387344
          greek_errors: {delta: 0.000000380146, gamma: 0.0000000674784}
        - spot: 90
          price: 7.97606
          delta: 0.459695
          gamma: 0.0147002
          error_estimate: 0.00000553584
          greek_errors: {delta: 0.000000301148, gamma: 0.0000000556726}
        - spot: 100
          price: 13.2833
          delta: 0.598706
          gamma: 0.0128889
          error_estimate: 0.00000521099
          greek_errors: {delta: 0.000000518305, gamma: 0.0000000256981}
        - spot: 110
          price: 19.873
          delta: 0.714881
          gamma: 0.0102899
          error_estimate: 0.0000045373
          greek_errors: {delta: 0.000000477841, gamma: 0.000000018204}
        - spot: 120
          price: 27.4917
          delta: 0.804482
          gamma: 0.00767095
          error_estimate: 0.00000574147
          greek_errors: {delta: 0.000000226459, gamma: 0.0000000309631}
        method: {scheme: cone, tolerance: 0.000012, greek_tolerance: 0.001, greeks_by: formula, nodes: 111,
          time_steps: 128, solves: 3}
        elapsed_seconds: 0.00280356
    listSchemes.answer:
      summary: "List what each scheme prices, and the limits in force"
      value:
        version: dev
        schemes:
        - name: cone
          summary: "The default: a shrinking grid in the log of the spot, of fourth order, for every contract
            but a barrier with a window, a knock-in with early exercise and the models that other schemes list."
          papers: []
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom, average_price, average_strike,
              autocallable]
            models: [black_scholes, local_volatility]
            features: [local_volatility, american, bermudan, barrier, dividends, rate_curve, dividend_yield_curve,
              volatility_curve]
            grid_fields: [time_steps]
            exclusions: [a knock-in barrier with American or Bermudan exercise, American exercise of a custom
                payoff with more than 64 jumps and downward bends, "early exercise, a barrier, a cash dividend
                or local volatility where volatility * sqrt(expiry) * power is above 25, or positive and below
                1e-7", "average_price or average_strike with early exercise, a barrier, a cash dividend or local
                volatility"]
          - assets: 2
            payoffs: [max, min, basket, cash_or_nothing, autocallable]
            models: [black_scholes]
            features: [american, bermudan, rate_curve]
            grid_fields: [time_steps]
            exclusions: [early exercise where an asset's volatility times the root of the expiry is above 12,
              "an autocallable on a hand-set grid, or on three assets whose correlation matrix is all but singular"]
          - assets: 3
            payoffs: [max, min, basket, cash_or_nothing, autocallable]
            models: [black_scholes]
            features: [american, bermudan, rate_curve]
            grid_fields: [time_steps]
            exclusions: [early exercise where an asset's volatility times the root of the expiry is above 12,
              "an autocallable on a hand-set grid, or on three assets whose correlation matrix is all but singular"]
          - assets: 4
            payoffs: [max, min, basket, cash_or_nothing]
            models: [black_scholes]
            features: [bermudan, rate_curve]
            grid_fields: [time_steps]
            exclusions: [early exercise where an asset's volatility times the root of the expiry is above 12]
          - assets: 5
            payoffs: [max, min, basket, cash_or_nothing]
            models: [black_scholes]
            features: [bermudan, rate_curve]
            grid_fields: [time_steps]
            exclusions: [early exercise where an asset's volatility times the root of the expiry is above 12]
          - assets: 1
            payoffs: [bond]
            models: [hull_white]
            features: [bermudan, rate_curve]
            grid_fields: [time_steps]
            exclusions: [a bond whose log has a standard deviation above 4 on an exercise date]
        - name: implicit
          summary: "Unconditionally stable steps on a graded grid in the spot, for steep or rough local volatility,
            for two volatilities, for barriers with a window, and for knock-ins with early exercise."
          papers: []
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom, autocallable]
            models: [black_scholes, local_volatility, volatility_range, transaction_costs]
            features: [local_volatility, volatility_range, transaction_costs, american, bermudan, barrier, dividends,
              rate_curve, dividend_yield_curve, volatility_curve, barrier_window]
            grid_fields: [time_steps]
            exclusions: ["volatility * sqrt(expiry) at the spot below 0.00001, or above 5 (5 / power for a power
                above 1)", "volatility_range or transaction_costs with a knock-in, an autocallable or dividends,
                or with the higher volatility * sqrt(expiry) below 0.00004"]
        - name: explicit
          summary: "Explicit steps on a stretched grid in the spot that drops its top node at each step, and
            so needs no far-field condition."
          papers: [jeong-2018, heo-2019]
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom]
            models: [black_scholes, local_volatility]
            features: [local_volatility]
            grid_fields: [time_steps, step, uniform_to, safety]
            exclusions: ["a volatility times the root of the expiry below 1e-05, on any asset", "a spread of
                spots so wide that the grid would overflow, or its coarsest sound form pass the work limit",
              a local volatility whose highest value is over 25 times its calmest near the spot]
          - assets: 2
            payoffs: [max, min, basket, cash_or_nothing]
            models: [black_scholes]
            features: []
            grid_fields: [time_steps, step, uniform_to, safety, stencil]
            exclusions: ["a volatility times the root of the expiry below 1e-05, on any asset", "a spread of
                spots so wide that the grid would overflow, or its coarsest sound form pass the work limit",
              "a correlation above 0.995 in size, unless the grid is set by hand"]
        - name: saulyev
          summary: "Saul'yev's sweep on a shrinking grid in the spot: long time steps, and no far-field condition.
            The one scheme for the time-fractional model."
          papers: [lee-2022]
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom]
            models: [black_scholes, local_volatility, fractional_order]
            features: [local_volatility, fractional_order]
            grid_fields: [time_steps, step]
            exclusions: ["a volatility times the root of the expiry below 1e-05, on any asset", "a spread of
                spots so wide that the grid would overflow, or its coarsest sound form pass the work limit",
              a local volatility whose highest value is over 25 times its calmest near the spot]
          - assets: 2
            payoffs: [max, min, basket, cash_or_nothing]
            models: [black_scholes]
            features: []
            grid_fields: [time_steps, step, stencil]
            exclusions: ["a volatility times the root of the expiry below 1e-05, on any asset", "a spread of
                spots so wide that the grid would overflow, or its coarsest sound form pass the work limit",
              "a correlation above 0.995 in size, unless the grid is set by hand"]
        - name: adaptive
          summary: Implicit steps on a grid that is fine at the strike and ends where an error bound allows.
          papers: [jeong-2014]
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom]
            models: [black_scholes]
            features: []
            grid_fields: [time_steps, step, uniform_to, growth, domain]
            exclusions: ["without method.grid: volatility * sqrt(expiry) below 0.00001, or above 6 over the
                payoff's power"]
        - name: splitting
          summary: "Implicit operator splitting on one to three assets, with edges extrapolated to suit the
            payoff."
          papers: [choi-2015]
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, power, powered, custom]
            models: [black_scholes]
            features: []
            grid_fields: [time_steps, step, domain, boundary]
            exclusions: ["without method.grid: volatility * sqrt(expiry) below 0.00001, or above 6 over the
                payoff's power"]
          - assets: 2
            payoffs: [max, min, basket, cash_or_nothing]
            models: [black_scholes]
            features: []
            grid_fields: [time_steps, step, domain, boundary]
            exclusions: ["without method.grid: volatility * sqrt(expiry) below 0.00001, or above 6 over the
                payoff's power", "without method.grid: a correlation above 0.9 in size at which a kink of the
                payoff hardly diffuses"]
          - assets: 3
            payoffs: [max, min, basket, cash_or_nothing]
            models: [black_scholes]
            features: []
            grid_fields: [time_steps, step, domain, boundary]
            exclusions: ["without method.grid: volatility * sqrt(expiry) below 0.00001, or above 6 over the
                payoff's power", "without method.grid: a correlation above 0.9 in size at which a kink of the
                payoff hardly diffuses"]
        - name: adi
          summary: "Alternating-direction implicit steps on a grid in the spot and its variance, for the Heston
            model."
          papers: []
          covers:
          - assets: 1
            payoffs: [vanilla, cash_or_nothing, asset_or_nothing, custom]
            models: [heston]
            features: [american, bermudan, barrier, barrier_window, dividends, rate_curve, dividend_yield_curve]
            grid_fields: [time_steps]
            exclusions: [a mean total variance to expiry whose root is below 0.0001 or above 4]
        - name: analytic
          summary: "Closed forms and integral equations, with no grid, for the contracts that have one."
          papers: []
          covers: []
          formulas: ["one asset, European: vanilla, cash_or_nothing, asset_or_nothing, power, custom, and powered
              with a whole power; with rate and volatility curves and proportional dividends", "one asset, European,
              one continuous barrier, in or out, with a rebate: vanilla, cash_or_nothing, asset_or_nothing,
              power and custom; with a constant rate and volatility and no discrete dividend", "one asset, European:
              average_price and average_strike with a geometric average; with rate and volatility curves and
              proportional dividends", "one asset, American: vanilla, by the integral equation of its exercise
              boundary; with a constant rate, yield and volatility, no discrete dividend, and not the two boundaries
              of negative rates", "one asset, European, under heston: vanilla, cash_or_nothing, asset_or_nothing
              and custom, by the characteristic function; with rate and yield curves and proportional dividends",
            "hull_white, European: bond, by Jamshidian's formula; with no negative cash flow after a positive
              one", "two assets, European: max and min with equal strikes, cash_or_nothing, and the exchange
              (a basket with strike 0 and weights of opposite sign)"]
        limits: {body_bytes: 33554432, buffered_bytes: 134217728, batch_items: 10000, nesting: 16, list_length: 10000,
          request_values: 201000, ladder_spots: 1000, deadline_seconds: 30, work_seconds: 10, solve_bytes: 268435456}
    localVolatility.skew:
      summary: Three quotes of one expiry
      value:
        fit: {quotes_used: 3, within_spread: 3, rms_volatility_error: 0.0000858052, max_volatility_error: 0.000143565}
        market:
          spot: 100
          rate: 0.03
          dividend_yield: 0
          local_volatility:
            times: [0, 0.5]
            spots: [90.0217, 92.1726, 94.24, 96.2245, 98.1269, 100, 101.912, 103.948, 106.16, 108.567, 111.188]
            values:
            - [0.244555, 0.244887, 0.244222, 0.241484, 0.235914, 0.227128, 0.21508, 0.200082, 0.18321, 0.166131,
              0.150196]
            - [0.244555, 0.244887, 0.244222, 0.241484, 0.235914, 0.227128, 0.21508, 0.200082, 0.18321, 0.166131,
              0.150196]
        results:
        - {type: put, strike: 90, expiry: 0.5, price: 2.05, used: true, implied_volatility: 0.230524, model_price: 2.04979,
          model_volatility: 0.230513, within_spread: true}
        - {type: put, strike: 100, expiry: 0.5, price: 5.3, used: true, implied_volatility: 0.21504, model_price: 5.29601,
          model_volatility: 0.214896, within_spread: true}
        - {type: call, strike: 110, expiry: 0.5, price: 2.35, used: true, implied_volatility: 0.189401, model_price: 2.35091,
          model_volatility: 0.189438, within_spread: true}
        arbitrage: []
    portfolio.collar:
      summary: Shares with a put bought and a call sold
      value:
        id: collar
        value: 49842.5
        error_estimate: 0.00492328
        greeks: {delta: 208.322, gamma: -3.10726, theta: 751.161, vega: -1906.92, rho: -13321.1, units: plain}
        greek_errors: {delta: 0.000237624, gamma: 0.0000205383, theta: 0.00890925, vega: 0.417579, rho: 0.915297,
          units: plain}
        positions:
        - id: shares
          price: 100
          value: 50000
          error_estimate: 0
          greeks: {delta: 500, gamma: 0, theta: 0, vega: 0, rho: 0, units: plain}
          greek_errors: {delta: 0, gamma: 0, theta: 0, vega: 0, rho: 0, units: plain}
        - id: floor
          price: 3.08508
          volatility: 0.28
          value: 1542.54
          error_estimate: 0.00492328
          greeks: {delta: -121.419, gamma: 8.1014, theta: -2765.22, vega: 10930.3, rho: -5805.04, units: plain}
          greek_errors: {delta: 0.00023744, gamma: 0.0000205263, theta: 0.00890553, vega: 0.417565, rho: 0.915289,
            units: plain}
          expiry: 0.490411
          scheme: analytic
        - id: cap
          price: 3.4
          volatility: 0.233538
          volatility_error: 0.00000000142111
          value: -1700
          error_estimate: 0
          greeks: {delta: -170.26, gamma: -11.2087, theta: 3516.38, vega: -12837.2, rho: -7516.03, units: plain}
          greek_errors: {delta: 0.000000184604, gamma: 0.0000000119547, theta: 0.00000371984, vega: 0.0000136917,
            rho: 0.00000821947, units: plain}
          expiry: 0.490411
          scheme: analytic
        scenarios:
        - days: 0
          volatility_shift: 0
          spot_shift: -0.2
          spot: 80
          value: 45950.5
          change: -3892
          delta: 136.162
          gamma: 9.43567
          error_estimate: 0.0839574
          greek_errors: {delta: 0.00637826, gamma: 0.000840627}
        - days: 0
          volatility_shift: 0
          spot_shift: 0
          spot: 100
          value: 49842.5
          change: 0
          delta: 208.322
          gamma: -3.10726
          error_estimate: 0.00492328
          greek_errors: {delta: 0.000237624, gamma: 0.0000205383}
        - days: 0
          volatility_shift: 0
          spot_shift: 0.2
          spot: 120
          value: 52952.5
          change: 3109.92
          delta: 94.8886
          gamma: -5.69739
          error_estimate: 0.0261399
          greek_errors: {delta: 0.00419308, gamma: 0.000186483}
        - days: 0
          volatility_shift: 0.1
          spot_shift: -0.2
          spot: 80
          value: 46576.4
          change: -3266.14
          delta: 133.636
          gamma: 4.22698
          error_estimate: 0.154195
          greek_errors: {delta: 0.00517861, gamma: 0.000406765}
        - days: 0
          volatility_shift: 0.1
          spot_shift: 0
          spot: 100
          value: 49658
          change: -184.564
          delta: 153.516
          gamma: -1.87323
          error_estimate: 0.109312
          greek_errors: {delta: 0.00750827, gamma: 0.000189083}
        - days: 0
          volatility_shift: 0.1
          spot_shift: 0.2
          spot: 120
          value: 52174.5
          change: 2331.96
          delta: 93.6497
          gamma: -3.28633
          error_estimate: 0.051957
          greek_errors: {delta: 0.00520429, gamma: 0.000187136}
        - days: 14
          volatility_shift: 0
          spot_shift: -0.2
          spot: 80
          value: 45888.3
          change: -3954.27
          delta: 134.105
          gamma: 10.0969
          error_estimate: 0.089443
          greek_errors: {delta: 0.00711588, gamma: 0.00104426}
        - days: 14
          volatility_shift: 0
          spot_shift: 0
          spot: 100
          value: 49870.8
          change: 28.2757
          delta: 216.541
          gamma: -3.19104
          error_estimate: 0.0589254
          greek_errors: {delta: 0.00682144, gamma: 0.00029144}
        - days: 14
          volatility_shift: 0
          spot_shift: 0.2
          spot: 120
          value: 53074.4
          change: 3231.81
          delta: 95.2605
          gamma: -6.04823
          error_estimate: 0.0251641
          greek_errors: {delta: 0.0041868, gamma: 0.000196475}
        - days: 14
          volatility_shift: 0.1
          spot_shift: -0.2
          spot: 80
          value: 46517.2
          change: -3325.37
          delta: 134.984
          gamma: 4.7263
          error_estimate: 0.163795
          greek_errors: {delta: 0.00555862, gamma: 0.000535982}
        - days: 14
          volatility_shift: 0.1
          spot_shift: 0
          spot: 100
          value: 49696.2
          change: -146.38
          delta: 159.84
          gamma: -1.94604
          error_estimate: 0.108182
          greek_errors: {delta: 0.00810644, gamma: 0.00021966}
        - days: 14
          volatility_shift: 0.1
          spot_shift: 0.2
          spot: 120
          value: 52300.5
          change: 2457.94
          delta: 95.5495
          gamma: -3.53475
          error_estimate: 0.0471896
          greek_errors: {delta: 0.00513411, gamma: 0.000204016}
        method:
          schemes: [analytic, cone]
          solves: 8
        elapsed_seconds: 0.000919018
    price.american:
      summary: "An American put with a cash dividend, by dates"
      value:
        id: ACME-2027-03-P95
        price: 4.39764
        error_estimate: 0.000599185
        greeks: {delta: -0.347725, gamma: 0.0219466, theta: -0.0144973, vega: 0.256033, rho: -0.154009, units: trader}
        greek_errors: {delta: 0.0000729817, gamma: 0.00000426281, theta: 0.00000358713, vega: 0.000171883, rho: 0.0000750285,
          units: trader}
        expiry: 0.492694
        method: {scheme: cone, tolerance: 0.001, greek_tolerance: 0.001, greeks_by: tangents, nodes: 118, time_steps: 148,
          solves: 3}
        elapsed_seconds: 0.000124999
    price.asian:
      summary: An Asian call with three past fixings
      value:
        price: 5.32123
        error_estimate: 0.0000185151
        greeks: {delta: 0.430743, units: plain}
        greek_errors: {delta: 0.00000157733, units: plain}
        method: {scheme: cone, tolerance: 0.000082, greek_tolerance: 0.001, greeks_by: formula, nodes: 258,
          time_steps: 348, solves: 3}
        elapsed_seconds: 0.000186577
    price.barrier:
      summary: A down-and-out call beside its closed form
      value:
        price: 7.67673
        error_estimate: 0.0000478888
        greeks: {delta: 0.68706, gamma: 0.00888276, theta: -5.82733, vega: 14.3832, rho: 22.3164, units: plain}
        greek_errors: {delta: 0.00000943319, gamma: 0.000000655122, theta: 0.000205232, vega: 0.00304563, rho: 0.000650281,
          units: plain}
        analytic:
          price: 7.67673
          greeks: {delta: 0.68706, gamma: 0.00888276, theta: -5.82733, vega: 14.3827, rho: 22.3164, units: plain}
          error: 0.000000070808
        method: {scheme: cone, tolerance: 0.0001, greek_tolerance: 0.001, greeks_by: bumps, nodes: 546, time_steps: 409,
          solves: 15}
        elapsed_seconds: 0.000455432
    price.costs:
      summary: The seller's price of a call that is hedged weekly at a cost
      value:
        price: 8.07323
        error_estimate: 0.000970433
        greeks: {delta: 0.568897, units: plain}
        greek_errors: {delta: 0.0000280861, units: plain}
        method: {scheme: implicit, tolerance: 0.001, greek_tolerance: 0.001, greeks_by: formula, nodes: 181,
          time_steps: 128, solves: 3}
        elapsed_seconds: 0.000617551
    price.curves:
      summary: A butterfly under rate and volatility curves
      value:
        price: 1.58676
        error_estimate: 0.000000335514
        greeks: {delta: -0.00187509, gamma: -0.00265525, theta: 1.09408, vega: -6.37259, rho: -1.77426, units: plain}
        greek_errors: {delta: 0.0000000277871, gamma: 0.00000000435487, theta: 0.00000163228, vega: 0.0000104517,
          rho: 0.00000249101, units: plain}
        method: {scheme: cone, tolerance: 0.00001, greek_tolerance: 0.001, greeks_by: formula, nodes: 141, time_steps: 256,
          solves: 4}
        elapsed_seconds: 0.000047981
    price.european:
      summary: A European call
      value:
        price: 13.2833
        error_estimate: 0.00000521339
        greeks: {delta: 0.598706, gamma: 0.0128889, theta: -7.19764, vega: 38.6668, rho: 46.5873, units: plain}
        greek_errors: {delta: 0.00000051866, gamma: 0.0000000257087, theta: 0.0000115791, vega: 0.000077126,
          rho: 0.0000538439, units: plain}
        method: {scheme: cone, tolerance: 0.00001, greek_tolerance: 0.001, greeks_by: formula, nodes: 101, time_steps: 128,
          solves: 3}
        elapsed_seconds: 0.000029907
    price.grid:
      summary: A paper's scheme on a grid set by hand
      value:
        price: 13.283
        greeks: {delta: 0.598681, gamma: 0.0128861, units: plain}
        method: {scheme: explicit, greeks_by: formula, nodes: 388, time_steps: 1050, solves: 1}
        elapsed_seconds: 0.000126703
    price.heston:
      summary: A put under Heston
      value:
        price: 6.69107
        error_estimate: 0.0000000001
        greeks: {delta: -0.342667, gamma: 0.0182263, theta: -2.85761, vega: 15.1548, rho: -40.9577, units: plain}
        greek_errors: {delta: 0.000000000364168, gamma: 0.0000000000190987, theta: 0.00000000305685, vega: 0.0000000170193,
          rho: 0.0000000431079, units: plain}
        method: {scheme: analytic, tolerance: 0.001, greek_tolerance: 0.001, greeks_by: formula, nodes: 0, time_steps: 0,
          solves: 0}
        elapsed_seconds: 0.000117605
    price.note:
      summary: An autocallable note
      value:
        price: 99.1342
        error_estimate: 0.0000652353
        greeks: {delta: 0.24959, units: plain}
        greek_errors: {delta: 0.0000190204, units: plain}
        method: {scheme: cone, tolerance: 0.0001, greek_tolerance: 0.001, greeks_by: formula, nodes: 704, time_steps: 595,
          solves: 3}
        elapsed_seconds: 0.000172681
    price.spread:
      summary: A spread on two assets
      value:
        price: 14.5216
        error_estimate: 0.0000168101
        greeks:
          deltas: [0.636861, -0.52882]
          gammas:
          - [0.0129714, -0.0136038]
          - [-0.0136038, 0.0142682]
          theta: -6.03569
          vegas: [32.1221, 6.09016]
          rho: 2.6511
          correlations:
          - [0, -8.9785]
          - [-8.9785, 0]
          units: plain
        greek_errors:
          deltas: [0.000000896335, 0.000000871214]
          gammas:
          - [0.000000031034, 0.0000000365321]
          - [0.0000000365321, 0.000000042644]
          theta: 0.0000158936
          vegas: [0.0000971747, 0.0000867764]
          rho: 0.0000830109
          correlations:
          - [0, 0.0000316907]
          - [0.0000316907, 0]
          units: plain
        method: {scheme: cone, tolerance: 0.00011, greek_tolerance: 0.01, greeks_by: formula, nodes: 18769,
          time_steps: 256, solves: 3}
        elapsed_seconds: 0.000550463
    price.swaption:
      summary: A Bermudan payer swaption under Hull-White
      value:
        price: 0.88731
        underlying_price: 95.9322
        error_estimate: 0.0000138939
        greeks: {vega: 81.2794, rho: 94.9848, units: plain}
        greek_errors: {vega: 0.00114575, rho: 0.00745393, units: plain}
        method: {scheme: cone, tolerance: 0.0001, greek_tolerance: 0.001, greeks_by: bumps, nodes: 69, time_steps: 80,
          solves: 15}
        elapsed_seconds: 0.000065986
    priceBatch.straddle:
      summary: A call and a put
      value:
        results:
        - id: call
          price: 13.2833
          error_estimate: 0.00000521339
          greeks: {delta: 0.598706, gamma: 0.0128889, theta: -7.19764, vega: 38.6668, rho: 46.5873, units: plain}
          greek_errors: {delta: 0.00000051866, gamma: 0.0000000257087, theta: 0.0000115791, vega: 0.000077126,
            rho: 0.0000538439, units: plain}
          method: {scheme: cone, tolerance: 0.00001, greek_tolerance: 0.001, greeks_by: formula, nodes: 101,
            time_steps: 128, solves: 3}
          elapsed_seconds: 0.000063582
        - id: put
          price: 10.3279
          error_estimate: 0.00000519258
          greeks: {delta: -0.401294, gamma: 0.0128889, theta: -4.2863, vega: 38.6668, rho: -50.4572, units: plain}
          greek_errors: {delta: 0.000000516955, gamma: 0.0000000256577, theta: 0.0000115562, vega: 0.0000769732,
            rho: 0.0000536736, units: plain}
          method: {scheme: cone, tolerance: 0.00001, greek_tolerance: 0.001, greeks_by: formula, nodes: 101,
            time_steps: 128, solves: 3}
          elapsed_seconds: 0.000007403
        failed: 0
