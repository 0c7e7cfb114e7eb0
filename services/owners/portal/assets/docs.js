const root = document.getElementById("docs");
const viewer = SwaggerUIBundle({
  url: "/openapi.json",
  domNode: root,
  tryItOutEnabled: true,
  validatorUrl: null,
  onComplete() {
    if (root.dataset.token) viewer.preauthorizeApiKey("token", root.dataset.token);
  },
});
