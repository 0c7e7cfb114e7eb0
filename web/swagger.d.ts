// The part of Swagger UI that assets/docs.js uses.
declare function SwaggerUIBundle(options: {
  url: string;
  domNode: HTMLElement | null;
  tryItOutEnabled: boolean;
  validatorUrl: null;
  syntaxHighlight: false;
  onComplete: () => void;
}): { preauthorizeApiKey(scheme: string, token: string): void };
