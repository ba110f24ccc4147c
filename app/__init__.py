"""The dashboard. Its modules are not a public interface."""
