"""The routes of the operator's host, with their types."""

from collections.abc import Iterator
from typing import cast
from urllib.parse import quote

from marina_client import models
from marina_client.transport import Transport


def _path(tenant: str) -> str:
    # A dot is escaped too, or ".." would name another route.
    return "/tenants/" + quote(tenant, safe="").replace(".", "%2E")


class Operator(Transport):
    """The tenants of an installation."""

    def tenants(self, q: str | None = None) -> Iterator[models.Tenant]:
        for page in self.pages("/tenants", {"q": q}):
            yield from page.json()["tenants"]

    def get_tenant(self, tenant: str) -> models.Tenant:
        return cast(models.Tenant, self.request("GET", _path(tenant)).json())

    def put_tenant(self, tenant: str, settings: models.TenantReplacement, *, only_if_new: bool = False) -> models.Tenant:
        """Add a tenant, or replace its settings. They are laid over the template."""
        answer = self.request("PUT", _path(tenant), json=settings, if_none_match="*" if only_if_new else None)
        return cast(models.Tenant, answer.json())

    def edit_tenant(self, tenant: str, changes: models.TenantChanges, *, if_match: str | None = None) -> models.Tenant:
        """Change its settings, or with "suspended" suspend or resume it."""
        return cast(models.Tenant, self.request("PATCH", _path(tenant), json=changes, if_match=if_match).json())

    def erase_tenant(self, tenant: str) -> None:
        """Begin to erase a tenant that is suspended. It is gone once get_tenant does not find it."""
        self.request("DELETE", _path(tenant))
