"""highspy needs nothing but `exactlift.attach(model)`."""

__all__: list[str] = []
