// Starts Swagger UI on this server's openapi.yaml, and gives it a search over routes and fields.
/* global SwaggerUIBundle */

const search = document.querySelector("#search");
const found = document.querySelector("#found");

const fold = (text) => text.toLowerCase().replace(/[\s_-]+/g, " ");

/** Says whether these texts hold, between them, every word of a phrase. */
function matches(phrase, texts) {
  const all = fold(texts.join(" "));
  return fold(phrase).split(" ").every((word) => all.includes(word));
}

function routeTexts(route) {
  const { summary, description, requestBody } = route.get("operation").toJS();
  return [route.get("path"), summary, description, JSON.stringify(requestBody?.content["application/json"]?.examples)];
}

function schemaTexts(name, schema) {
  const { description, properties = {}, enum: choices = [] } = schema.toJS();
  return [name, description, ...choices, ...Object.entries(properties).flatMap(([field, about]) => [field, about.description])];
}

const phraseOf = (system) => system.layoutSelectors.currentFilter() || "";

// Swagger UI's own filter reads only the names of tags, and leaves the schemas alone.
const searchPlugin = () => ({
  fn: {
    opsFilter: (tags, phrase) => tags
      .map((tag) => tag.update("operations", (routes) => routes.filter((route) => matches(phrase, routeTexts(route)))))
      .filter((tag) => !tag.get("operations").isEmpty()),
  },
  statePlugins: {
    spec: {
      wrapSelectors: {
        definitions: (all, system) => (...args) => {
          const phrase = phraseOf(system);
          return phrase ? all(...args).filter((schema, name) => matches(phrase, schemaTexts(name, schema))) : all(...args);
        },
      },
    },
  },
  components: { FilterContainer: () => null },
});

/** Sends a request beside this page, so that it also works behind a proxy that adds a prefix to every path. */
function besideThisPage(request) {
  if (!request.loadSpec) {
    const { pathname, search: query } = new URL(request.url, location.href);
    request.url = new URL(`.${pathname}${query}`, location.href).href;
  }
  return request;
}

const viewer = SwaggerUIBundle({
  url: "openapi.yaml",
  dom_id: "#reference",
  plugins: [searchPlugin],
  requestInterceptor: besideThisPage,
  deepLinking: true,
  defaultModelExpandDepth: 3, // deep enough to show what each field means
  defaultModelsExpandDepth: 2,
  tryItOutEnabled: true,
  displayRequestDuration: true,
  validatorUrl: null, // the default sends the document's address to another host
  onComplete: () => { search.disabled = false; },
});

search.addEventListener("input", () => {
  const phrase = search.value.trim();
  viewer.layoutActions.updateFilter(phrase || false);
  document.body.classList.toggle("searching", phrase !== "");
  const routes = viewer.specSelectors.operations().count((route) => matches(phrase, routeTexts(route)));
  found.textContent = phrase && `Routes: ${routes}. Schemas: ${viewer.specSelectors.definitions().size}.`;
  scrollTo(0, 0);
});

const dark = matchMedia("(prefers-color-scheme: dark)");
const followTheme = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.addEventListener("change", followTheme);
followTheme();
