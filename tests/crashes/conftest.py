from tests.exchange.conftest import cheap_passwords, copy_of_model, open_model

__all__ = ["cheap_passwords", "copy_of_model", "open_model"]
