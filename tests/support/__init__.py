"""Builders and checks that several tests share."""
