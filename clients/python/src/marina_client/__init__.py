"""A typed client of Marina's unified API."""

from marina_client import models
from marina_client.client import Marina
from marina_client.errors import ManifestError, MarinaError
from marina_client.operator import Operator

__all__ = ["ManifestError", "Marina", "MarinaError", "Operator", "models"]
