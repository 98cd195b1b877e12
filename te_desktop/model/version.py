"""The product's name and version."""

APP_NAME = "TE Desktop"
VERSION = "1.0.0"
