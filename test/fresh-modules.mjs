// Runs before each test file. Its support modules then load anew, with their hooks and scratch folders, while the
// built packages stay loaded.
import { vi } from "vitest";

vi.resetModules();
