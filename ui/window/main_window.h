#pragma once

#include "workbench/autosave.h"

#include <QMainWindow>

namespace spinsketch::ui {

class CompareView;
class FileCommands;
class ResponseView;
class SketchView;
class SphereView;

/// Assembles the views around one workbench, and connects them.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// Opens on the first example.
    MainWindow();
    ~MainWindow() override;

    Workbench& workbench() { return m_workbench; }
    void open(const QString& path);
    /// Brings back work that was unsaved when the program last died.
    void restoreUnsavedWork();
    /// Whether all that is shown is final, but for the trade-off curve.
    bool isSettled();

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* makeDesignPanel();
    QWidget* makeCentre();
    QWidget* makeSide();
    void makeMenus();
    void makeEditMenu();
    void makeViewMenu();
    void makeStatusBar();
    void report(const QString& message);

    Workbench m_workbench;
    Autosave m_autosave;
    FileCommands* m_files;
    SketchView* m_sketch = nullptr;
    ResponseView* m_response = nullptr;
    CompareView* m_compare = nullptr;
    SphereView* m_sphere = nullptr;
};

} // namespace spinsketch::ui
