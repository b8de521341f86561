"""Adapters to the interfaces of other tools, such as scikit-learn, spaCy, Spark and CRF++."""
