from tests.exports.conftest import desk

__all__ = ["desk"]
