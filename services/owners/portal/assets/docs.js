import { currentToken, onRenewal } from "./session.js";

const viewer = SwaggerUIBundle({
  url: new URL("../openapi.json", import.meta.url).href,
  domNode: document.getElementById("docs"),
  tryItOutEnabled: true,
  validatorUrl: null,
  onComplete: async () => authorize(await currentToken()),
});

function authorize(token) {
  if (token) viewer.preauthorizeApiKey("token", token);
}

onRenewal(({ token }) => authorize(token));
