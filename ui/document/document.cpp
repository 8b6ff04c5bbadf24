#include "document/document.h"

#include <QFileInfo>

namespace spinsketch::ui {

/// Holds the design on the other side of one step, so that undo and redo are the same swap.
class Document::Exchange : public QUndoCommand {
public:
    Exchange(Document& document, Gesture gesture)
        : QUndoCommand(gesture.label), m_document(document), m_other(std::move(gesture.before))
    {
    }

    void undo() override
    {
        std::swap(m_document.m_design, m_other);
        emit m_document.designChanged();
    }

    void redo() override
    {
        if (std::exchange(m_isPushed, true)) // The stack calls this on a push, when the edit is already made.
            undo();
    }

private:
    Document& m_document;
    Design m_other;
    bool m_isPushed = false;
};

Document::Document()
{
    m_history.setUndoLimit(500);
    connect(&m_history, &QUndoStack::indexChanged, this, &Document::statusChanged);
    connect(&m_history, &QUndoStack::cleanChanged, this, &Document::statusChanged);
}

Document::~Document()
{
    m_history.disconnect(this); // It signals as it clears itself.
}

bool Document::isModified() const
{
    return !m_history.isClean() || (m_gesture && m_gesture->before != m_design);
}

void Document::reset(Design design, const QString& title, const QString& path)
{
    m_gesture.reset();
    m_design = std::move(design);
    m_title = title;
    m_path = path;
    m_history.clear();
    m_history.setClean(); // Clearing an empty history leaves it as modified as it was.
    emit designChanged();
    emit statusChanged();
}

void Document::markSaved(const QString& path)
{
    endGesture();
    m_path = path;
    m_title = QFileInfo(path).completeBaseName();
    m_history.setClean();
    emit statusChanged();
}

void Document::edit(const QString& label, const Change& change)
{
    endGesture();
    editInGesture(label, change);
    endGesture();
}

void Document::editInGesture(const QString& label, const Change& change)
{
    if (m_gesture && m_gesture->label != label)
        endGesture();
    Design changed = m_design;
    change(changed);
    if (changed == m_design)
        return;
    const bool begins = !m_gesture;
    if (begins)
        m_gesture = Gesture{label, m_design};
    m_design = std::move(changed);
    emit designChanged();
    if (begins)
        emit statusChanged();
}

void Document::endGesture()
{
    std::optional<Gesture> gesture = std::exchange(m_gesture, std::nullopt);
    if (gesture && gesture->before != m_design)
        m_history.push(new Exchange(*this, std::move(*gesture)));
    else if (gesture)
        emit statusChanged();
}

void Document::cancelGesture()
{
    if (!m_gesture)
        return;
    m_design = std::exchange(m_gesture, std::nullopt)->before;
    emit designChanged();
    emit statusChanged();
}

void Document::undo()
{
    endGesture();
    m_history.undo();
}

void Document::redo()
{
    endGesture();
    m_history.redo();
}

} // namespace spinsketch::ui
