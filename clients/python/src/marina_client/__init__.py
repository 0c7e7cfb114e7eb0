"""A typed client of Marina's unified API."""

from marina_client import models
from marina_client.client import Marina
from marina_client.errors import ManifestError, MarinaError

__all__ = ["ManifestError", "Marina", "MarinaError", "models"]
