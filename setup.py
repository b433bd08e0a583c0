"""The packages. All else is in pyproject.toml, which cannot both find packages and put sql/ inside one of them."""

from setuptools import find_namespace_packages, setup

setup(
    packages=[*find_namespace_packages(include=["aislewise*", "assets*", "pipelines*"]), "aislewise.sql"],
    package_dir={"aislewise.sql": "sql"},
)
