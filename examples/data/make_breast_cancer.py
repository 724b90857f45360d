"""Writes breast_cancer.svm from the table that scikit-learn bundles."""

from pathlib import Path

from sklearn.datasets import load_breast_cancer
from sklearn.preprocessing import scale

table = load_breast_cancer()
with Path(__file__).with_name("breast_cancer.svm").open("w") as file:
    for row, benign in zip(scale(table.data), table.target, strict=True):
        pairs = (f"{index}:{value:.4f}" for index, value in enumerate(row, start=1))
        print("-1" if benign else "+1", *pairs, file=file)
