const root = document.getElementById("docs");
const viewer = SwaggerUIBundle({
  url: new URL("../openapi.json", document.currentScript.src).href,
  domNode: root,
  tryItOutEnabled: true,
  validatorUrl: null,
  onComplete() {
    if (root.dataset.token) viewer.preauthorizeApiKey("token", root.dataset.token);
  },
});
